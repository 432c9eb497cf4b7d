/** Up to here dense methods are about as quick as sparse ones, and some of them resolve more. */
const LARGEST_DENSE = 200;

/** Whether a system of this many unknowns gets the sparse methods. */
export function isLarge(size: number): boolean {
  return size > LARGEST_DENSE;
}
