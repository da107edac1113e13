// Parsers take memory and stack for each level, so depth is checked before they run.
import { InputError, limits } from '@paceline/sim';

export const lineAt = (text: string, offset: number): number => text.slice(0, offset).split('\n').length;

export const tooDeep = (file: string, line: number): InputError =>
  new InputError(`it is nested more than ${limits.nesting} levels deep; flatten it`, { file, line });

export function checkJsonNesting(text: string, file: string): void {
  let depth = 0;
  let isInString = false;
  for (let offset = 0; offset < text.length; offset++) {
    const character = text[offset];
    if (isInString) {
      if (character === '\\') offset++;
      else isInString = character !== '"' && character !== '\n';
    } else if (character === '"') isInString = true;
    else if (character === ']' || character === '}') depth = Math.max(depth - 1, 0);
    else if ((character === '[' || character === '{') && ++depth > limits.nesting) {
      throw tooDeep(file, lineAt(text, offset));
    }
  }
}
