import type { DecimalMark } from './notation';

export const DECIMAL_SETTINGS = ['system', 'point', 'comma'] as const;
export type DecimalSetting = (typeof DECIMAL_SETTINGS)[number];

/** Languages with a decimal comma that Chromium's reduced locale data may lack. */
const RARE_WITH_COMMA = /^(af|az|be|br|bs|eu|fo|fy|gl|hy|is|ka|kk|kl|ky|lb|mk|nn|se|sq|tg|tk|tt|uz)\b/;

/**
 * The language and region of a system's locale, as a tag such as `en-DE`. Reads POSIX names (`de_DE.UTF-8@euro`) and
 * a region chosen apart from the language (`en-US@rg=dezzzz`, `en-US-u-rg-dezzzz`).
 */
export function regionalTag(locale: string): string {
  const chosen = /(?:[@;]rg=|-u-(?:\w+-)*?rg-)([a-z]{2})/i.exec(locale)?.[1];
  const name = locale.replace(/[.@].*/, '').replaceAll('_', '-');
  try {
    const { language, region } = new Intl.Locale(/^(C|POSIX)$/.test(name) ? 'en' : name);
    return [language, chosen?.toUpperCase() ?? region].filter(Boolean).join('-');
  } catch {
    return 'en';
  }
}

/** The language counts only where the region has a format for it, as Canada has for French. */
export function decimalMarkOf(locale: string): DecimalMark {
  let tag = regionalTag(locale);
  const { region } = new Intl.Locale(tag);
  if (region && new Intl.NumberFormat(tag).resolvedOptions().locale !== tag)
    tag = `${new Intl.Locale(`und-${region}`).maximize().language}-${region}`;
  if (Intl.NumberFormat.supportedLocalesOf(tag).length === 0) return RARE_WITH_COMMA.test(tag) ? 'comma' : 'point';
  return new Intl.NumberFormat(`${tag}-u-nu-latn`).format(0.5).includes(',') ? 'comma' : 'point';
}
