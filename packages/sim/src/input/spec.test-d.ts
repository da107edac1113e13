// The type checker runs this test: it fails when an interface and its schema differ, at any depth.
import type { ControllerFactory } from '@paceline/core';
import type * as z from 'zod';
import type { flow } from './flow-schema.js';
import type { FlowSpec } from './flow-spec.js';
import type { links } from './link-schema.js';
import type { scenarioSchema } from './scenario.js';
import type { Scenario } from './scenario-spec.js';
import type { source } from './source-schema.js';
import type { SourceSpec } from './source-spec.js';

/** With every key required, since an optional key that only one side has does not stop an assignment. */
type Full<Type> = Type extends ControllerFactory
  ? Type
  : Type extends object
    ? { [Key in keyof Type]-?: Full<Type[Key]> }
    : Type;

type Mutual<A, B> = [A, B] extends [B, A] ? true : false;
type Same<A, B> = Mutual<A, B> | Mutual<Full<A>, Full<B>>;
type Holds<Claim extends true> = Claim;
type Fails<Claim extends boolean> = false extends Claim ? true : false;

export type Checks = [
  Holds<Same<SourceSpec, z.infer<typeof source>>>,
  Holds<Same<FlowSpec, z.infer<typeof flow>>>,
  Holds<Same<Scenario['link'], z.infer<typeof links>>>,
  Holds<Same<Scenario, z.infer<typeof scenarioSchema>>>,
  Holds<Fails<Same<{ list?: { a: 1 }[] }, { list?: { a: 1; b?: 2 }[] }>>>,
  Holds<Fails<Same<{ a: 1 }, { a?: 1 }>>>,
];
