// The build's shrinking, on small programs whose meaning a careless rename or fold would change.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import ts from 'typescript';
import { afterAll, expect, test } from 'vitest';
import { arrangeChunk } from '../scripts/shrink/arrange.js';
import { shrink } from '../scripts/shrink/plugin.js';

/** Each has names of its own, since a name that one of them keeps is kept in all. */
const PROGRAMS = {
  'an internal class': [
    `class Gate { opened = 1; isOpen(): number { return this.opened; } }
     export const result = new Gate().isOpen();`,
    1,
  ],
  'a type that an export leads to': [
    `interface Inner { reached: number }
     export const result: Map<string, Inner[]> = new Map([['a', [{ reached: 1 }]]]);`,
    new Map([['a', [{ reached: 1 }]]]),
  ],
  'an object that loses its type': [
    `const printed = { shown: 1 }, listed = { key: 1 }, spread = { figure: 1 };
     const figures: Record<string, number> = { ...spread };
     export const result = [JSON.stringify(printed), Object.keys(listed), figures];`,
    ['{"shown":1}', ['key'], { figure: 1 }],
  ],
  'an object that gains its type': [
    `const parsed: { declared: number } = JSON.parse('{"declared":1}');
     const foreign: object = JSON.parse('{"cast":2}');
     export const result = [parsed.declared, (foreign as { cast: number }).cast];`,
    [1, 2],
  ],
  'a lookup by name': [
    `const table = { quoted: 1 }, tested = { present: 1 };
     export const result = [table['quoted'], 'present' in tested];`,
    [1, true],
  ],
  "the language's own names": [
    `const options = { cause: 1 };
     export const result = new Error('', options).cause;`,
    1,
  ],
  'an absent property, on an object that has more than its type shows': [
    `class Wide { hidden = 1; size = 2 }
     const narrow: { size: number } = new Wide();
     const other: Partial<{ size: number; absent: number }> = narrow;
     export const result = [other.absent, { beside: 3, ...narrow }.beside];`,
    [undefined, 3],
  ],
  'inherited and merged properties': [
    `class Base { inherited = 1 }
     class Derived extends Base { added = 2 }
     const derived = new Derived(), merged = Object.assign({ one: 3 }, { two: 4 });
     export const result = [derived.inherited, derived.added, merged.one, merged.two];`,
    [1, 2, 3, 4],
  ],
  'a comparison of unlike types': [
    `const same = (left: string | number, right: string | number): boolean => left === right;
     const differ = (left: number | undefined, right: number | null): boolean => left !== right;
     export const result = [same(1, '1'), differ(undefined, null), [1].length === 1];`,
    [false, true, true],
  ],
  destructuring: [
    `const whole: { part: number; lacking?: number } | undefined = [{ part: 1 }][0];
     const { part } = whole ?? { part: 2 }, { part: renamed } = whole, { lacking = 3 } = whole, { ...rest } = whole;
     export const result = [part, renamed, lacking, rest.part];`,
    [1, 1, 3, 1],
  ],
  constants: [
    `const BASE = 2, THIRD = 1 / (BASE + 1), BELOW = -BASE, size = BASE << 3;
     const shadowed = (BASE: number): number => BASE;
     export const result = [3 * THIRD, 1 - BELOW, BELOW ** 2, { size }.size, shadowed(5), BASE.toFixed(1)];`,
    [1, 3, 4, 16, 5, '2.0'],
  ],
};

const folder = mkdtempSync(join(tmpdir(), 'paceline-'));
afterAll(() => rmSync(folder, { recursive: true }));

const paths = Object.values(PROGRAMS).map((_, index) => join(folder, `${index}.ts`));
for (const [index, [source]] of Object.values(PROGRAMS).entries()) writeFileSync(paths[index], source);
const options = { strict: true, target: ts.ScriptTarget.ES2022, lib: ['lib.es2022.d.ts'], types: [] };
const { modules, sourceNames } = shrink(paths, options);
const codeOf = (name) => modules.get(paths[Object.keys(PROGRAMS).indexOf(name)]);

test.each(Object.keys(PROGRAMS))('shrinking keeps the meaning of %s', async (name) => {
  const { result } = await import(`data:text/javascript,${encodeURIComponent(codeOf(name))}`);
  expect(result).toEqual(PROGRAMS[name][1]);
});

test('internal names are shortened, and can be looked up', () => {
  const [, short] = /Gate\(\)\.(\w)\(\)/.exec(codeOf('an internal class'));
  expect(sourceNames[`Gate.${short}`]).toBe('isOpen');
});

test('an arranged chunk does what it did', async () => {
  const code = arrangeChunk(`var low = least(4, 2), Base = class { high = Math.max(low, 3) }; // A comment
    function least(a, b) { return Math.min(a, b); }
    var Parent = Base, Child = class extends Parent {}, Fixed = class { static low = low }, Keyed = class { [low] = 4 };
    export var result = [Fixed.low, new Child().high, new Keyed()[2], 'Math.min'];`);
  expect(code.indexOf('function least')).toBeLessThan(code.indexOf('var low'));
  const { result } = await import(`data:text/javascript,${encodeURIComponent(code)}`);
  expect(result).toEqual([2, 3, 4, 'Math.min']);
});

test('a constant stands where it is used', () => {
  expect(codeOf('constants').split('result')[1]).not.toMatch(/THIRD|BELOW|BASE/);
});
