/** A sentence, with a leading space, that offers the candidates closest to a mistyped name; empty if none is close. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  const wanted = name.toLowerCase();
  const limit = Math.max(1, Math.min(3, Math.ceil(wanted.length / 3)));
  const near: { candidate: string; distance: number }[] = [];
  for (const candidate of new Set(candidates)) {
    const lower = candidate.toLowerCase();
    const distance = Math.abs(lower.length - wanted.length) > limit ? Infinity : editDistance(wanted, lower);
    if (distance <= limit) near.push({ candidate, distance });
    else if (wanted.length >= 3 && lower.includes(wanted)) near.push({ candidate, distance: limit + 1 });
  }
  near.sort((a, b) => a.distance - b.distance || (a.candidate < b.candidate ? -1 : 1));
  const best = near.slice(0, 3).map(({ candidate }) => `'${candidate}'`);
  return best.length === 0 ? '' : ` Did you mean ${best.join(' or ')}?`;
}

/** Counts insertions, deletions, replacements and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  let older: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      row[j] = Math.min(
        previous[j]! + 1,
        row[j - 1]! + 1,
        previous[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1),
        swapped ? older[j - 2]! + 1 : Infinity,
      );
    }
    older = previous;
    previous = row;
  }
  return previous[b.length]!;
}
