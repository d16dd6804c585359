// Splits an options variable into words, by the rules of the platform's start script.
import { show } from '../../errors/describe.js';
import { SlipwayError } from '../../errors/slipway-error.js';

// Each matches one piece at a time: a gap between words, quoted or escaped text, an open quote, or any other character.
const WINDOWS_PIECE = /(?<gap>[ \t\r\n]+)|"(?<literal>[^"]*)"|\\(?<escaped>")|(?<open>")|./gs;
const UNIX_PIECE =
  /(?<gap>[ \t\r\n]+)|'(?<literal>[^']*)'|"(?<quoted>(?:[^"\\]|\\.)*)"|\\(?<escaped>.)|(?<open>["'])|./gs;

/** `name` is that of the variable, and `platform` is Node's name for the system. */
export function splitWords(name: string, text: string, platform: string): string[] {
  const words: string[] = [];
  let word: string | undefined;
  for (const piece of text.matchAll(platform === 'win32' ? WINDOWS_PIECE : UNIX_PIECE)) {
    const { gap, open, escaped } = piece.groups!;
    if (open) {
      throw new SlipwayError('INVALID_SETTING', `The variable ${name} has a quote that is not closed: ${show(text)}.`);
    }
    if (gap) {
      if (word !== undefined) words.push(word);
      word = undefined;
    } else if (escaped !== '\n') {
      word = (word ?? '') + textOf(piece);
    }
  }
  return word === undefined ? words : [...words, word];
}

function textOf(piece: RegExpMatchArray): string {
  const { literal, quoted, escaped } = piece.groups!;
  // Between double quotes, a shell heeds a backslash only before these characters.
  if (quoted !== undefined) return quoted.replace(/\\(?:\n|([\\"$`]))/g, '$1');
  return literal ?? escaped ?? piece[0];
}
