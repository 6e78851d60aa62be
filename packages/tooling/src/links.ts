import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';

/** The relative links in Markdown files under `root` that lead out of it, to no file, or to no heading. */
export function deadLinks(root: string, paths: readonly string[]): string[] {
  const anchors = new Map<string, Set<string>>();
  return paths.flatMap((path) => {
    const prose = proseOf(join(root, path)).replace(/(`+).*?\1/g, '');
    const targets = [...prose.matchAll(/(?:\]\(|^\[[^\]]+\]: *)(?!\w+:)([^\s)]+)/gm)].map(([, target = '']) => target);
    const isDead = (target: string): boolean => {
      const [to = '', anchor] = decodeURI(target).split('#');
      const file = join(root, to === '' ? path : join(dirname(path), to));
      if (relative(root, file).startsWith('..') || !existsSync(file)) return true;
      if (anchor === undefined) return false;
      if (!anchors.has(file)) anchors.set(file, anchorsOf(file));
      return !anchors.get(file)?.has(anchor);
    };
    return targets.filter(isDead).map((target) => `${path}: ${target}`);
  });
}

function proseOf(file: string): string {
  return readFileSync(file, 'utf8').replace(/^ *```[\s\S]*?^ *```$/gm, '');
}

/** As GitHub and npm make them: a repeat gets `-1`, `-2` and so on. */
function anchorsOf(file: string): Set<string> {
  const anchors = new Set<string>();
  for (const [, title = ''] of proseOf(file).matchAll(/^#+ (.*)/gm)) {
    const slug = title
      .toLowerCase()
      .replace(/\]\(.*?\)|[^\p{L}\w -]/gu, '')
      .replaceAll(' ', '-');
    let anchor = slug;
    for (let repeat = 1; anchors.has(anchor); repeat++) anchor = `${slug}-${repeat}`;
    anchors.add(anchor);
  }
  return anchors;
}
