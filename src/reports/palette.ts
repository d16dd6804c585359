// Colours, and outside text made safe for a terminal.
/* eslint-disable no-control-regex -- escape sequences are what this is about */
import type { Environment } from '../adapters/environment.js';
import { printable } from './text.js';

const CODES = { bold: 1, red: 31, green: 32, yellow: 33 };
const RESET = '\x1b[0m';

const STYLE = /(\x1b\[[\d;:]*m)/;
/** What moves the cursor, erases, sets a title or a link, or resets the terminal. */
const COMMAND = /\x1b\[[0-?]*[ -/]*[@-~]|\x1b\][^\x07\x1b\n]*(?:\x07|\x1b\\)|\x1b\([0-~]|\x1b[c78=>]/g;

export type Color = keyof typeof CODES;

/** As in Node, FORCE_COLOR overrules NO_COLOR, and turns colour off if it is 0 or false. */
export function wantsColor({ FORCE_COLOR, NO_COLOR }: Environment['variables'], isLive: boolean): boolean {
  if (FORCE_COLOR !== undefined) return !['0', 'false'].includes(FORCE_COLOR);
  return isLive && !NO_COLOR;
}

export class Palette {
  constructor(private readonly hasColor: boolean) {}

  paint(color: Color | undefined, text: string): string {
    return this.hasColor && color ? `\x1b[${CODES[color]}m${text}${RESET}` : text;
  }

  /** The lines of a message. It keeps its own colours if colour is on, and can do nothing else to the terminal. */
  linesOf(message: string, color?: Color): string[] {
    const lines = message.replace(/\r?\n$/, '').split(/\r*\n|\r/);
    return lines.map((line) => this.paint(color, this.#tamed(line)));
  }

  #tamed(line: string): string {
    // Every second piece is a style.
    const pieces = line.split(STYLE).map((piece, index) => {
      if (index % 2 === 0) return piece.replace(COMMAND, '').split('\t').map(printable).join('\t');
      return this.hasColor ? piece : '';
    });
    return pieces.join('') + (this.hasColor && pieces.length > 1 ? RESET : '');
  }
}
