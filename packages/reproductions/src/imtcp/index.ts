import type { Reproduction } from '../reproduction.js';
import { group } from './group.js';
import { measurement } from './measurement.js';
import { noMore } from './no-more.js';
import { share } from './share.js';
import { web } from './web.js';

export const imtcpReproductions: readonly Reproduction[] = [share, noMore, group, web, measurement];
