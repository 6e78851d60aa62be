// Reads docs/tutorial.md as its reader does: each fenced block is a step, and the words before it say what to do.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { repositoryRoot } from './workspace.js';

export type Step =
  /** `text` is all that the file holds after this step. */
  | { readonly kind: 'save'; readonly file: string; readonly text: string }
  /** A block of `sh` shows no output. A command with a `terminal` goes on running, until the next one there. */
  | { readonly kind: 'run'; readonly command: string; readonly output?: string; readonly terminal?: string }
  | { readonly kind: 'open'; readonly url: string; readonly text: string };

export function tutorialPage(): string {
  return readFileSync(join(repositoryRoot, 'docs/tutorial.md'), 'utf8');
}

/** Throws for a block that is no step, so that the page shows nothing untested. */
export function tutorialSteps(page: string = tutorialPage()): Step[] {
  const files = new Map<string, string>();
  const save = (file: string, text: string): Step[] => {
    files.set(file, text);
    return [{ kind: 'save', file, text }];
  };
  const blocks = page.matchAll(/([\s\S]*?)^```(\w+) ?(\w+)?\n([\s\S]*?)^```$/gm);
  return [...blocks].flatMap(([, prose = '', language, terminal, code = '']): Step[] => {
    if (language === 'sh') return [{ kind: 'run', command: code }];
    if (language === 'console') {
      const commands = code.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm);
      return [...commands].map(([, command = '', output = '']) => ({
        kind: 'run',
        command,
        output,
        ...(terminal && { terminal }),
      }));
    }
    const [, verb, name = ''] = /(Save this as|Add this to the end of|Change|Open) `([^`]+)`/.exec(prose) ?? [];
    if (verb === undefined) throw new Error(`The tutorial does not say what to do with:\n${code}`);
    if (verb === 'Open') return [{ kind: 'open', url: name, text: code }];
    if (verb === 'Save this as') return save(name, code);
    const before = files.get(name);
    if (before === undefined) throw new Error(`The tutorial changes ${name} before it is saved`);
    return save(name, verb === 'Change' ? patched(before, code) : `${before}\n${code}`);
  });
}

function patched(text: string, diff: string): string {
  return diff.split('@@\n').reduce((result, hunk) => {
    const without = (sign: string): string => hunk.replace(RegExp(`^[${sign}].*\n`, 'gm'), '').replace(/^[-+ ]/gm, '');
    const parts = result.split(without('+'));
    if (parts.length !== 2) throw new Error(`This change fits ${parts.length - 1} places, not one:\n${hunk}`);
    return parts.join(without('-'));
  }, text);
}
