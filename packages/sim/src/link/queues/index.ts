import type { QueueSpec } from '../../input/link-spec.js';
import { AckFilterQueue, DelayedAckFilterQueue } from './ack-filter.js';
import { CodelQueue } from './codel.js';
import { DropTailQueue, type Queue, type QueueContext } from './queue.js';
import { RedQueue } from './red.js';

export function createQueue(spec: QueueSpec, context: QueueContext): Queue {
  switch (spec.type) {
    case 'red':
      return new RedQueue(spec, context);
    case 'codel':
      return new CodelQueue(spec, context);
    case 'ack-filter':
      return new AckFilterQueue(spec, context);
    case 'delayed-ack-filter':
      return new DelayedAckFilterQueue(spec, context);
    default:
      return new DropTailQueue(spec, context);
  }
}
