import { readdir, realpath, stat } from 'node:fs/promises';
import { homedir } from 'node:os';
import { basename, delimiter, join, posix, win32 } from 'node:path';

export type Language = 'sc' | 'tc' | 'jp' | 'kr';

/** The names of font files that are known to have a language, with plain sans-serif ones first. */
const PAN_CJK = [/^NotoSansCJK/i, /^SourceHanSans/i];
const FILES: Record<Language, RegExp[]> = {
  sc: [/^NotoSansSC/i, /^msyh/i, /^Hiragino Sans GB/i, /^STHeiti/i, /^wqy-/i, /^(Deng|simhei|simsun|Songti)/i],
  tc: [/^NotoSans(TC|HK)/i, /^msjh/i, /^STHeiti/i, /^(mingliu|uming|Songti)/i],
  jp: [
    /^NotoSansJP/i,
    /^(YuGoth|meiryo|msgothic)/i,
    /^(ヒラギノ角ゴ|HiraginoSans)/i,
    /^(ipa(ex)?g|Takao|VL-P?Gothic|Osaka)/i,
  ],
  kr: [/^NotoSansKR/i, /^malgun/i, /^Apple(SD)?Gothic/i, /^(Nanum(Barun)?Gothic|gulim|batang|UnDotum)/i],
};
/** Any other with these scripts, and then fonts of signs. */
const OTHERS = [
  /CJK|SourceHan|PingFang|Fallback|Arial ?Uni|^(ipa|Nanum|ukai|HanaMin)/i,
  /^(DejaVuSans\.|seguisym|Apple Symbols|NotoSans(Math|Symbols)|Symbola)/i,
];
const NOT_REGULAR = /bold|black|heavy|light|thin|medium|italic|mono|(bd|hl|sl|Goth[BLM]|W[0-24-9])\.\w+$/i;
const DEEPEST = 6;

export function fontFolders(
  platform: NodeJS.Platform = process.platform,
  env: NodeJS.ProcessEnv = process.env,
  home = homedir(),
): string[] {
  if (env.FIRSTMOVER_FONTS) return env.FIRSTMOVER_FONTS.split(delimiter).filter(Boolean);
  if (platform === 'win32')
    return [
      win32.join(env.WINDIR ?? 'C:\\Windows', 'Fonts'),
      win32.join(env.LOCALAPPDATA ?? win32.join(home, 'AppData', 'Local'), 'Microsoft', 'Windows', 'Fonts'),
    ];
  if (platform === 'darwin') return ['/System/Library/Fonts', '/Library/Fonts', posix.join(home, 'Library/Fonts')];
  const data = [
    ...(env.XDG_DATA_DIRS?.split(':').filter(Boolean) ?? []),
    '/usr/share',
    '/usr/local/share',
    env.XDG_DATA_HOME ?? posix.join(home, '.local/share'),
  ];
  return [...new Set(data.map((folder) => posix.join(folder, 'fonts'))), posix.join(home, '.fonts')];
}

/** The font files at or under some places. One that cannot be read has none. */
export async function fontFilesIn(places: string[]): Promise<string[]> {
  const seen = new Set<string>();
  const under = async (place: string, depth: number): Promise<string[]> => {
    try {
      if (!(await stat(place)).isDirectory()) return /\.(ttf|ttc|otf|otc)$/i.test(place) ? [place] : [];
      const folder = await realpath(place);
      if (seen.has(folder) || depth > DEEPEST) return [];
      seen.add(folder);
      const names = (await readdir(place)).sort();
      return (await Promise.all(names.map((name) => under(join(place, name), depth + 1)))).flat();
    } catch {
      return [];
    }
  };
  return (await Promise.all(places.map((place) => under(place, 0)))).flat();
}

/** The files worth opening, the likeliest first. Opening every font of a system would take many seconds. */
export function likelyFiles(files: string[], language: Language, takesAny = false): string[] {
  const own = new RegExp(`^(NotoSansCJK|SourceHanSans)(${language}|[-.])`, 'i');
  const patterns = [own, ...FILES[language], ...PAN_CJK, ...Object.values(FILES).flat(), ...OTHERS];
  return files
    .map((file) => {
      // macOS stores names with their marks apart.
      const name = basename(file).normalize();
      const rank = patterns.findIndex((pattern) => pattern.test(name));
      return {
        file,
        isKnown: rank >= 0,
        rank: (rank < 0 ? patterns.length : rank) + (NOT_REGULAR.test(name) ? 0.5 : 0),
      };
    })
    .filter(({ isKnown }) => isKnown || takesAny)
    .sort((a, b) => a.rank - b.rank)
    .map(({ file }) => file);
}
