import { Axis } from './axis';
import { writeSvg } from './write-svg';

const plot = (x, curves) => writeSvg({ title: 'Test', xLabel: 'Time (s)', panels: [{ title: 'Volts', x, curves }] });
const linesOf = (svg) =>
  [...svg.matchAll(/points="([^"]*)"/g)].map(([, points]) =>
    points.split(' ').map((pair) => pair.split(',').map(Number)),
  );

describe('an axis', () => {
  it.each([
    [
      [0, 10],
      ['0', '2', '4', '6', '8', '10'],
    ],
    [
      [-0.13, 0.31],
      ['−0.2', '−0.1', '0.0', '0.1', '0.2', '0.3', '0.4'],
    ],
    [
      [50, 50],
      ['49.4', '49.6', '49.8', '50.0', '50.2', '50.4', '50.6'],
    ],
  ])('covers %j with round ticks', (range, labels) => {
    const axis = new Axis(range, 0, 100, 5);
    expect(axis.ticks.map((tick) => axis.label(tick))).toEqual(labels);
  });
});

describe('an SVG plot', () => {
  it('draws a curve in proportion, with larger values higher up', () => {
    const [[first, middle, last]] = linesOf(plot([0, 1, 4], [{ label: 'a', values: [0, 30, 60] }]));
    expect((middle[0] - first[0]) / (last[0] - first[0])).toBeCloseTo(0.25, 3);
    expect((middle[1] - first[1]) / (last[1] - first[1])).toBeCloseTo(0.5, 3);
    expect(last[1]).toBeLessThan(first[1]);
  });

  it('thins a long curve and keeps its one spike', () => {
    const x = Array.from({ length: 50_000 }, (_, k) => k);
    const [points] = linesOf(plot(x, [{ label: 'a', values: x.map((k) => Number(k === 31_337)) }]));
    expect(points.length).toBeLessThan(1500);
    expect(points.filter(([, y]) => y !== points[0][1])).toHaveLength(1);
  });

  it('keeps a label as text', () => {
    const svg = plot([0, 1], [{ label: '<b a="1">&\u0001', values: [0, 1] }]);
    expect(svg).toContain('&#60;b a=&#34;1&#34;&#62;&#38; </text>');
    expect(svg).not.toContain('<b');
  });

  it('names eight curves and counts the rest', () => {
    const svg = plot(
      [0, 1],
      Array.from({ length: 11 }, (_, k) => ({ label: `G${k}`, values: [0, k] })),
    );
    expect(linesOf(svg)).toHaveLength(11);
    expect(svg.match(/>(G\d+|3 more)<\/text>/g)).toHaveLength(9);
  });

  it('draws a panel with no samples', () => {
    expect(plot([], [{ label: 'a', values: [] }])).not.toMatch(/NaN|Infinity/);
  });
});
