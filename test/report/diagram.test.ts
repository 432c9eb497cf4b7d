import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { exportReport } from '../../src-core';
import { diagramOf } from '../../src-core/report/diagram/drawing';
import { laidOut } from '../../src-core/report/diagram/layout';
import { toCsv } from '../../src-core/report/formats/csv';
import { FONT_SIZE, sizeOfText } from '../../src-core/report/diagram/shapes';
import { toSvg } from '../../src-core/report/formats/svg';
import { diagramSvg } from '../../src-core/report/formats/diagram-svg';
import { toLatex } from '../../src-core/report/formats/latex';
import { widthInLetters, wrapped } from '../../src-core/report/text-width';
import { followerAt, leaderAt, network, takerAt } from '../support/networks';
import { linear, rising, runs } from '../support/scenarios';
import { csvRows, needing, NO_POPPLER, pdfText, scratchFile } from '../support/tools';
import { block, exported, report } from './reading';

const withPoppler = needing(NO_POPPLER);
const WIDTH = 487;
const textsOf = ({ layers }) => layers.flatMap(({ shapes }) => shapes.flatMap(({ text }) => text ?? []));
const printed = async (found, sections) =>
  pdfText(scratchFile('report.pdf', await exportReport(found, { format: 'pdf', sections })));

const pipeline = (field = 'Field', town = 'Town', firm = 'Mine') =>
  network(
    { [town]: linear(80, 1), Village: linear(5, 1) },
    [takerAt(field, firm, 10)],
    [
      [field, town, { cost: 2, capacity: 20 }],
      [field, 'Village', { cost: 1 }],
    ],
  );

/** Each site ships to five markets. */
function spread(markets) {
  const names = Array.from({ length: markets }, (_, k) => `Market ${k}`);
  const sites = names.slice(0, markets / 2).map((_, k) => `Site ${k}`);
  return network(
    Object.fromEntries(names.map((name, k) => [name, linear(80 + (k % 37), 1)])),
    sites.map((site, k) => followerAt(site, `Firm ${k}`, rising(10 + (k % 7), 0.1))),
    sites.flatMap((site, k) => [0, 1, 2, 3, 4].map((j) => [site, names[(2 * k + j) % markets], { cost: 1 + j }])),
  );
}

describe('the layout of places', () => {
  const isInside = ({ x, y }, box) =>
    Math.abs(x - box.x) < box.width / 2 - 0.01 && Math.abs(y - box.y) < box.height / 2 - 0.01;
  const overlap = (a, b) => isInside(a, { ...b, width: a.width + b.width, height: a.height + b.height });
  const isOnEdge = (point, box) =>
    !isInside(point, box) && isInside(point, { ...box, width: box.width + 1, height: box.height + 1 });
  const size = fc.record({ width: fc.integer({ min: 12, max: 90 }), height: fc.integer({ min: 11, max: 45 }) });
  const link = fc.record({
    from: fc.nat(6),
    to: fc.nat(6),
    weight: fc.nat(3),
    thickness: fc.integer({ min: 6, max: 10 }),
    label: size,
  });

  it('joins the right places and covers nothing, with cycles and parallel routes', () => {
    const check = (sizes, all, isUpright) => {
      const links = all.filter(({ from, to }) => from !== to);
      const { boxes, courses, width, height } = laidOut(new Map(sizes.entries()), links, isUpright, WIDTH);
      const things = [...boxes.values(), ...courses.map(({ label }) => label)];
      expect(things.some((a, k) => things.slice(0, k).some((b) => overlap(a, b)))).toBe(false);
      const frame = { x: width / 2, y: height / 2, width: width + 1, height: height + 1 };
      courses.forEach(({ points, label }, k) => {
        expect([
          isOnEdge(points[0], boxes.get(links[k].from)),
          isOnEdge(points.at(-1), boxes.get(links[k].to)),
        ]).toEqual([true, true]);
        const middles = points.slice(1).map(({ x, y }, j) => ({ x: (x + points[j].x) / 2, y: (y + points[j].y) / 2 }));
        expect(things.filter((box) => middles.some((point) => isInside(point, box)))).toEqual([label]);
        expect(points.every((point) => isInside(point, frame))).toBe(true);
      });
    };
    fc.assert(
      fc.property(
        fc.array(size, { minLength: 7, maxLength: 7 }),
        fc.array(link, { maxLength: 24, size: 'max' }),
        fc.boolean(),
        check,
      ),
      {
        seed: 17,
        numRuns: Number(process.env.RUNS ?? 40),
      },
    );
  });
});

describe('the diagram', () => {
  it('marks a full route in words, and has all that it draws as text', () => {
    const diagram = diagramOf(block(report(pipeline()), 'flows'), WIDTH);
    expect(textsOf(diagram)).toEqual(expect.arrayContaining(['20, full', 'rent 48', 'idle', 'price 60', 'Full route']));
    expect(diagram.description).toBe(
      'Market Town, price 60, buys 20. Market Village, buys nothing. Place Field, makes 20. From Field to Town: 20, full, rent 48. From Field to Village: idle.',
    );
  });

  withPoppler('is the only chart on page one, and the appendix follows a note of no risk at once', async () => {
    const scenario = pipeline();
    scenario.markets[1].demand = linear(50, 1);
    const pages = (await printed(report(scenario))).split('\f');
    expect(pages[0]).toContain('Places and flows');
    expect(pages[0]).not.toContain('Price by market');
    expect(pages.find((page) => page.includes('Price by market'))).toContain('Output by firm');
    expect(await printed(report(scenario), ['risk', 'appendix'])).toMatch(/No shock enters[^\f]*Appendix/);
  });

  it('leaves room for a name in broad capitals, as the bars do', () => {
    // Three of Roboto's W are 2.66 times the size of the font.
    const found = report(pipeline('Field', 'Town', 'WWW'));
    const svg = toSvg(block(found, 'outputs'), { width: 240, height: 160, font: 'Roboto' });
    const [size, end] = [/font-size="([\d.]+)"/, /<text x="([\d.]+)"[^>]*>WWW/].map((pattern) => +pattern.exec(svg)[1]);
    expect(end).toBeGreaterThan(2.66 * size);
    expect(sizeOfText(['WWW'], { width: 0, height: 0 }).width).toBeGreaterThan(2.66 * FONT_SIZE);
  });

  it('is absent where there are no routes', () => {
    expect(block(report(network({ Town: linear(80, 1) }, [leaderAt('Town', 'Sole', 10)])), 'flows')).toBeUndefined();
  });

  it('keeps a full route among many larger flows', () => {
    const scenario = spread(40);
    scenario.routes[7].capacity = 1;
    const { description } = diagramOf(block(report(scenario), 'flows'), WIDTH);
    expect(description).toContain('full routes first');
    expect(description).toContain('From Site 1 to Market 4: 1, full');
  });
});

describe('a network of 200 markets', () => {
  const found = report(spread(200));

  it('has a diagram of the largest flows, which stays legible and says what it leaves out', () => {
    const flows = exported(found, 'routes', 'flow').filter((flow) => flow > 0);
    const diagram = diagramOf(block(found, 'flows'), WIDTH);
    const [, drawn, used, share] = /Only (\d+) of the (\d+) routes in use.*carry ([\d.]+)%/
      .exec(textsOf(diagram).join(' '))
      .map(Number);
    const total = (some) => some.reduce((a, b) => a + b);
    expect([drawn, used]).toEqual([diagram.description.match(/From Site/g).length, flows.length]);
    expect(drawn).toBeGreaterThan(10);
    expect(Math.abs(share - (100 * total(flows.sort((a, b) => b - a).slice(0, drawn))) / total(flows))).toBeLessThan(
      0.051,
    );
    expect(Math.min(...diagram.layers.map(({ scale }) => scale))).toBeGreaterThanOrEqual(0.75);
  });

  withPoppler('has a short PDF, and every row in the CSV', async () => {
    const text = await printed(found);
    expect(text.split('\f').length - 1).toBeLessThanOrEqual(9);
    expect(text).toContain('Of 200 markets, 20 are listed');
    expect(['markets', 'firms'].map((table) => exported(found, table, 'quantity').length)).toEqual([200, 100]);
    expect(exported(found, 'routes', 'flow')).toHaveLength(500);
  });
});

describe("a network's names", () => {
  const [field, town, firm] = ['=1+1 <b>&', '</text>$x_1%', '@SUM(A1)\\'];
  const found = report(pipeline(field, town, firm));

  it('stay text in the SVG, the CSV and the LaTeX', () => {
    const svg = diagramSvg(diagramOf(block(found, 'flows'), WIDTH), 'Arial');
    expect(svg).toContain('&#60;/text&#62;$x_1%');
    expect(svg).not.toContain('<b>');
    const fields = csvRows(toCsv(found)).flatMap(({ item, measure, text }) => [item, measure, text]);
    expect(fields.filter((text) => /^[=+@]/.test(text))).toEqual([]);
    expect(fields).toContain(`'${field} to ${town}`);
    expect(toLatex(block(found, 'shipments'))).toContain('\\$x\\_1\\%');
  });

  withPoppler("are printed as written, in the diagram's own text", async () => {
    const [first] = (await printed(found)).split('\f');
    const diagram = first.slice(first.indexOf('Places and flows'), first.indexOf('Full route'));
    for (const words of [field, town, '20, full']) expect(diagram).toContain(words);
  });
});

describe('a long name', () => {
  const NAMES = ['Yamal Peninsula Production Fields', 'North-West European Wholesale Hub'];

  it('is whole where there is room, on more lines where there is less', () => {
    const chart = block(report(pipeline(...NAMES)), 'flows');
    expect(textsOf(diagramOf(chart, 700))).toEqual(expect.arrayContaining(NAMES));
    expect(textsOf(diagramOf(chart, 360))).toEqual(expect.arrayContaining(['Yamal Peninsula', 'Production Fields']));
  });

  it('is wrapped without the loss of a character, or else ends in an ellipsis', () => {
    const names = fc.string({ unit: fc.constantFrom(...'aW -中😀'), maxLength: 90, size: 'max' });
    const property = fc.property(names, (name) => {
      const lines = wrapped(name, 18, 4);
      const bare = (text) => text.replaceAll(' ', '');
      expect(Math.max(...lines.map(widthInLetters))).toBeLessThanOrEqual(18);
      if (lines.at(-1).endsWith('…')) expect(lines).toHaveLength(4);
      else expect(bare(lines.join(''))).toBe(bare(name));
    });
    fc.assert(property, runs(300));
  });
});
