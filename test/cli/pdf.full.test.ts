import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { fontFolders, likelyFiles } from '../../src-main/font-files';
import { languageOf } from '../../src-main/system-fonts';
import { examplePath, follower, linear, market, ROOT } from '../support/scenarios';
import { CJK_FONT, csvValue, needing, NO_CJK_FONT, NO_POPPLER, pdfText, scratch, scratchFile } from '../support/tools';

const withPoppler = needing(NO_POPPLER);
function run(args, env = {}) {
  const pdf = join(scratch(), 'report.pdf');
  const command = [join(ROOT, 'dist/cli/firstmover.cjs'), ...args.map((arg) => (arg === 'PDF' ? pdf : arg))];
  return { ...spawnSync(process.execPath, command, { encoding: 'utf8', env: { ...process.env, ...env } }), pdf };
}
const firstPage = (pdf) => pdfText(pdf).split('\f')[0].replace(/\s+/g, ' ');
const duopoly = examplePath('duopoly');

describe('--sections', () => {
  withPoppler("chooses the PDF's parts", () => {
    const text = pdfText(run(['solve', duopoly, '--pdf', 'PDF', '--sections', 'Summary, appendix']).pdf);
    expect(text).toMatch(/The question[^]*\f\s*Appendix/);
    expect(text).not.toMatch(/Assumptions|Margins/);
  });

  it.each([
    [
      ['--pdf', 'PDF', '--sections', 'sumary'],
      /^--sections: There is no section "sumary". Did you mean "summary"\? Choose from/,
    ],
    [['--pdf', 'PDF', '--sections', ','], /No section is chosen/],
    [['--pdf', 'PDF', '--sections', 'summary,what-if'], /This report has no section "what-if"/],
    [['--sections', 'summary'], /--sections goes with --pdf/],
    [['--every-row'], /--every-row goes with --pdf/],
  ])('refuses %j', (flags, message) => {
    const { status, stderr, pdf } = run(['solve', duopoly, ...flags]);
    expect([status, stderr, existsSync(pdf)]).toEqual([2, expect.stringMatching(message), false]);
  });
});

withPoppler('leads a sweep with its question, its range and its points without an answer', () => {
  const file = scratchFile('m.json', market(linear(100, 1), [follower('A', 10)]));
  expect(firstPage(run(['sweep', file, '--vary', 'demand.slope=-1:2:4', '--pdf', 'PDF']).pdf)).toMatch(
    /How does "Price" depend on .*The answer Price ranges .*Note\. No answer at 2 of 4 points.*Price by Demand/,
  );
});

withPoppler('leads a comparison with its change', () => {
  expect(firstPage(run(['compare', duopoly, '--tax', '8', '--pdf', 'PDF']).pdf)).toMatch(
    /A tax of 8 per unit: what changes\?.*The price rises by 6.*Change in output.*Consumer surplus/,
  );
});

describe('Chinese, Japanese and Korean', () => {
  const NAMES = ['中国石油', '東京でんりょく', '한국전력'];
  const file = () =>
    scratchFile(
      'm.json',
      market(
        linear(100, 1),
        NAMES.map((name) => follower(name, 10)),
        { title: '电力市场' },
      ),
    );

  needing(NO_CJK_FONT ?? NO_POPPLER)('print from a collection, past a damaged font', () => {
    const folder = scratch();
    writeFileSync(join(folder, 'NotoSansCJK-Regular.ttc'), 'ttcf, and no more');
    symlinkSync(CJK_FONT, join(folder, 'own.ttc'));
    const { pdf } = run(['solve', file(), '--pdf', 'PDF'], { FIRSTMOVER_FONTS: folder });
    const page = firstPage(pdf);
    // Once in the chart and once in the table; the title also runs in the footer.
    for (const words of [...NAMES, '电力市场']) expect(page.split(words).length - 1, words).toBe(2);
    expect(page).not.toContain('U+');
    expect(execFileSync('pdffonts', [pdf], { encoding: 'utf8' })).toMatch(
      /WenQuanYiMicroHei +CID TrueType +\S+ +yes yes/,
    );
  });

  withPoppler('print as codes where there is no font, with a note on page one', () => {
    expect(firstPage(run(['solve', file(), '--pdf', 'PDF'], { FIRSTMOVER_FONTS: scratch() }).pdf)).toMatch(
      /No font was found.*install a font such as Noto Sans CJK.*\[U\+4E2D\]/,
    );
  });

  it("are looked for in each system's folders", () => {
    expect(fontFolders('win32', { WINDIR: 'D:\\Win' }, 'D:\\Ann')).toEqual([
      'D:\\Win\\Fonts',
      'D:\\Ann\\AppData\\Local\\Microsoft\\Windows\\Fonts',
    ]);
    expect(fontFolders('darwin', {}, '/Users/ann')).toEqual([
      '/System/Library/Fonts',
      '/Library/Fonts',
      '/Users/ann/Library/Fonts',
    ]);
    expect(fontFolders('linux', {}, '/home/ann')).toContain('/home/ann/.local/share/fonts');
  });

  const WINDOWS = [
    'arial.ttf',
    'malgunbd.ttf',
    'malgun.ttf',
    'msjh.ttc',
    'msyhbd.ttc',
    'msyh.ttc',
    'YuGothB.ttc',
    'YuGothR.ttc',
  ];
  const KAKU = (weight) => `ヒラギノ角ゴシック W${weight}.ttc`.normalize('NFD');
  const MAC = ['AppleSDGothicNeo.ttc', 'Hiragino Sans GB.ttc', 'STHeiti Light.ttc', KAKU(0), KAKU(3)];
  it.each([
    ['中', 'en-US', 'msyh.ttc', 'Hiragino Sans GB.ttc'],
    ['中', 'zh-TW', 'msjh.ttc', 'STHeiti Light.ttc'],
    ['中で', 'en-US', 'YuGothR.ttc', KAKU(3)],
    ['中한', 'ja-JP', 'malgun.ttf', 'AppleSDGothicNeo.ttc'],
  ])('%s in %s takes the regular font of its language', (text, locale, ...expected) => {
    const language = languageOf(Array.from(text), locale);
    expect([WINDOWS, MAC].map((files) => likelyFiles(files, language)[0])).toEqual(expected);
  });
});

withPoppler('writes decimal commas for the reader when asked, and leaves the numbers of a CSV alone', () => {
  const csv = join(scratch(), 'report.csv');
  const { stdout, pdf } = run(['solve', duopoly, '--decimal-comma', '--pdf', 'PDF', '--csv', csv]);
  for (const text of [stdout, firstPage(pdf)]) expect(text).toMatch(/66,7%.*profit of 1\s013 at a price of 32,5/);
  expect(csvValue(csv, 'firms', 'Follower', 'quantity')).toBe(22.5);
  expect(run(['solve', duopoly], { LC_ALL: 'de_DE.UTF-8' }).stdout).toContain('1,013 at a price of 32.5');
});
