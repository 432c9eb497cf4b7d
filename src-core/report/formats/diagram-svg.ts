import { LIGHT, type Theme } from '../charts/palette';
import type { Diagram } from '../diagram/drawing';
import { inkOf } from '../diagram/inks';
import { FONT_SIZE, type Shape } from '../diagram/shapes';
import { element, escaped, picture } from './svg-elements';

export function diagramSvg(
  { width, height, layers, title, description }: Diagram,
  font: string,
  theme: Theme = LIGHT,
): string {
  const written = (shape: Shape): string => {
    const fill = inkOf(shape.fill, theme);
    if ('text' in shape) {
      const { x, y, anchor, isBold, text } = shape;
      return element(
        'text',
        { x, y, fill, 'text-anchor': anchor, ...(isBold && { 'font-weight': 'bold' }) },
        escaped(text),
      );
    }
    return element('path', {
      d: shape.path,
      fill,
      stroke: inkOf(shape.stroke, theme),
      'stroke-width': shape.width ?? 0,
      ...(shape.dashes && { 'stroke-dasharray': shape.dashes }),
    });
  };
  return picture({ width, height, font, title }, FONT_SIZE, [
    element('desc', {}, escaped(description)),
    element('rect', { width, height, fill: theme.paper }),
    ...layers.map(({ at, scale, shapes }) =>
      element(
        'g',
        { transform: `translate(${at.x.toFixed(2)} ${at.y.toFixed(2)}) scale(${scale.toFixed(4)})` },
        shapes.map(written).join(''),
      ),
    ),
  ]);
}
