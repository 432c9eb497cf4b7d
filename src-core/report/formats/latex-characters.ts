/** How characters are written for pdfLaTeX with no package loaded, in either of the font encodings OT1 and T1. */

/** From words that are each a character and then its spelling. */
function spellings(list: string, wrap = (spelling: string): string => spelling): [string, string][] {
  return list
    .trim()
    .split(/[ \n]+/)
    .map((word) => [word[0], wrap(word.slice(1))]);
}

const GREEK = String.raw`
  α\alpha β\beta γ\gamma δ\delta ε\varepsilon ζ\zeta η\eta θ\theta ι\iota κ\kappa λ\lambda μ\mu ν\nu ξ\xi οo π\pi
  ρ\rho ς\varsigma σ\sigma τ\tau υ\upsilon φ\varphi χ\chi ψ\psi ω\omega ϵ\epsilon ϑ\vartheta ϕ\phi ϖ\varpi ϱ\varrho
  Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega
  Α\mathrm{A} Β\mathrm{B} Ε\mathrm{E} Ζ\mathrm{Z} Η\mathrm{H} Ι\mathrm{I} Κ\mathrm{K} Μ\mathrm{M} Ν\mathrm{N}
  Ο\mathrm{O} Ρ\mathrm{P} Τ\mathrm{T} Χ\mathrm{X}`;

const SIGNS = String.raw`
  −- ×\times ÷\div ±\pm ∓\mp ·\cdot ⋅\cdot ∙\bullet ∗\ast ∘\circ ∕/ ⁄/ ∖\setminus ∶: ⊕\oplus ⊗\otimes ¬\neg ∧\wedge ∨\vee
  ≤\leq ≥\geq ⩽\leq ⩾\geq ≦\leq ≧\geq ≪\ll ≫\gg ≠\neq ≈\approx ∼\sim ≃\simeq ≅\cong ≡\equiv ∝\propto ≺\prec ≻\succ
  ⪯\preceq ⪰\succeq ⊥\perp ⊤\top ∥\parallel ‖\| ∣\mid ∈\in ∉\notin ∋\ni ⊂\subset ⊃\supset ⊆\subseteq ⊇\supseteq ∪\cup
  ∩\cap ∅\emptyset ∀\forall ∃\exists ∞\infty ∂\partial ∇\nabla ∆\Delta ∑\sum ∏\prod ∫\int √\surd ∠\angle ℓ\ell ℏ\hbar
  ℵ\aleph ′{}' ″{}'' ‴{}''' ⋯\cdots ⟨\langle ⟩\rangle ⌊\lfloor ⌋\rfloor ⌈\lceil ⌉\rceil →\rightarrow ←\leftarrow
  ↔\leftrightarrow ↑\uparrow ↓\downarrow ↕\updownarrow ↗\nearrow ↘\searrow ↙\swarrow ↖\nwarrow ↦\mapsto ⇒\Rightarrow
  ⇐\Leftarrow ⇔\Leftrightarrow ⟶\longrightarrow ⟵\longleftarrow ★\star ☆\star ⋆\star ●\bullet ○\circ ◇\diamond
  △\bigtriangleup ▽\bigtriangledown ✓\surd ♠\spadesuit ♣\clubsuit ♥\heartsuit ♦\diamondsuit ♯\sharp ♭\flat`;

const COMMANDS = String.raw`
  \textbackslash ^textasciicircum ~textasciitilde <textless >textgreater |textbar €texteuro £pounds ¥textyen ¢textcent
  ¤textcurrency ₩textwon ₦textnaira ₱textpeso ₫textdong ₤textlira ₡textcolonmonetary ₲textguarani ฿textbaht ƒtextflorin
  °textdegree µtextmu ‰textperthousand ‱textpertenthousand §S ¶P †dag ‡ddag •textbullet …dots ©textcopyright
  ®textregistered ™texttrademark №textnumero ªtextordfeminine ºtextordmasculine ¡textexclamdown ¿textquestiondown
  ¦textbrokenbar ¼textonequarter ½textonehalf ¾textthreequarters ‘textquoteleft ’textquoteright ʼtextquoteright
  ʻtextquoteleft “textquotedblleft ”textquotedblright ´textasciiacute ¨textasciidieresis ¯textasciimacron
  ßss æae ÆAE œoe ŒOE øo ØO łl ŁL ıi`;

const ONLY_IN_T1 = String.raw`
  "textquotedbl ðdh ÐDH þth ÞTH đdj ĐDJ ŋng ŊNG «guillemotleft »guillemotright ‹guilsinglleft ›guilsinglright
  „quotedblbase ‚quotesinglbase`;

/** Currencies that LaTeX has no sign for go by their ISO 4217 codes. */
const PLAIN = `
  ₹INR ₽RUB ₺TRY ₴UAH ₪ILS ₸KZT ₼AZN ₾GEL ₵GHS ₭LAK ₮MNT ֏AMD ៛KHR ৳BDT ؋AFN ₿BTC ₣F ₠ECU ₢Cr ₯Dr ₨Rs ₧Pts
  –-- —--- ―--- ‒-- ‐- ‑- ħh ĦH ŧt ŦT ẞSS 、, 。. ・.`;

/** For use between dollar signs. */
export const MATHS = new Map([...spellings(GREEK), ...spellings(SIGNS)]);

export const TEXT = new Map([
  ...spellings(COMMANDS, (name) => `\\${name}{}`),
  ...spellings(ONLY_IN_T1, (name) => `\\UseTextSymbol{T1}{\\${name}}`),
  ...spellings(PLAIN),
  ...Array.from('{}$&#%_', (sign): [string, string] => [sign, `\\${sign}`]),
  ['`', '\\textasciigrave{}'],
  // After a row's \\, a bracket or a star would be read as its argument.
  ['[', '{[}'],
  ['*', '{*}'],
  ['\u00a0', '~'],
  ['\u2009', '\\,'],
  ['\u202f', '\\,'],
]);

/** By combining mark. Only those that stand above a letter have a form in mathematics. */
export const ACCENTS = new Map<string, { text: string; maths?: string }>([
  ['\u0300', { text: '\\`', maths: '\\grave' }],
  ['\u0301', { text: "\\'", maths: '\\acute' }],
  ['\u0302', { text: '\\^', maths: '\\hat' }],
  ['\u0303', { text: '\\~', maths: '\\tilde' }],
  ['\u0304', { text: '\\=', maths: '\\bar' }],
  ['\u0305', { text: '\\=', maths: '\\bar' }],
  ['\u0306', { text: '\\u', maths: '\\breve' }],
  ['\u0307', { text: '\\.', maths: '\\dot' }],
  ['\u0308', { text: '\\"', maths: '\\ddot' }],
  ['\u030a', { text: '\\r', maths: '\\mathring' }],
  ['\u030b', { text: '\\H', maths: '\\ddot' }],
  ['\u030c', { text: '\\v', maths: '\\check' }],
  ['\u0323', { text: '\\d' }],
  ['\u0326', { text: '\\textcommabelow' }],
  ['\u0327', { text: '\\c' }],
  ['\u0328', { text: '\\UseTextAccent{T1}{\\k}' }],
  ['\u0331', { text: '\\b' }],
]);

/** Lower-case Cyrillic in Latin letters. */
export const ROMANISED = new Map(
  spellings(`
    аa бb вv гg дd еe ёyo жzh зz иi йy кk лl мm нn оo пp рr сs тt уu фf хkh цts чch шsh щshch ъ' ыy ь' эe юyu яya
    єye іi їyi ґg ўu ђdj јj љlj њnj ћc џdz ѓgj ѕdz ќkj әa ғgh қq ңng өo ұu үu һh`),
);
