/** Made by `build/gallery-pictures.ts`. */
declare module 'virtual:gallery-pictures' {
  const pictures: Record<string, import('./draw').Picture>;
  export default pictures;
}
