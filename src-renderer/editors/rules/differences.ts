interface Change {
  from: number;
  to: number;
  insert: string;
}

/** The changes that turn one text into another: one for each line that differs if both have as many lines, or else one. */
export function differences(before: string, after: string): Change[] {
  const [old, fresh] = [before.split('\n'), after.split('\n')];
  if (old.length !== fresh.length) return [between(before, after, 0)];
  let offset = 0;
  return old.flatMap((line, k) => {
    const start = offset;
    offset += line.length + 1;
    return line === fresh[k] ? [] : [between(line, fresh[k], start)];
  });
}

function between(before: string, after: string, offset: number): Change {
  const most = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (head < most && before[head] === after[head]) head++;
  while (tail < most - head && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  return { from: offset + head, to: offset + before.length - tail, insert: after.slice(head, after.length - tail) };
}
