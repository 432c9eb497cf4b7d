import type { Colour } from '../model';

export interface Theme {
  paper: string;
  ink: string;
  muted: string;
  accent: string;
  grid: string;
  firms: string[];
}

/** The firms' colours follow Okabe and Ito's palette, which colour-blind readers can tell apart. */
export const LIGHT: Theme = {
  paper: '#ffffff',
  ink: '#1f2328',
  muted: '#626a73',
  accent: '#1d5c8f',
  grid: '#e4e6e8',
  firms: ['#0072b2', '#e69f00', '#009e73', '#cc79a7', '#56b4e9', '#d55e00', '#7a6bb7', '#9c9326'],
};

export const DARK: Theme = {
  paper: '#1b1e22',
  ink: '#e6e8ea',
  muted: '#a2a9b1',
  accent: '#7db8e8',
  grid: '#33383e',
  firms: ['#3d9bdc', '#f0ad24', '#22b88c', '#dc8fba', '#9ad4f5', '#f07a2c', '#a396e0', '#e3d94c'],
};

export function paint(colour: Colour, theme: Theme): string {
  return typeof colour === 'number' ? theme.firms[colour % theme.firms.length] : theme[colour];
}

/** The opacity of a bar that lies behind another. */
export const PALE = 0.35;

/** A legend explains bars of many colours in none of them. */
export function keyColour(colours: Colour[]): Colour {
  return new Set(colours).size === 1 ? colours[0] : 'muted';
}
