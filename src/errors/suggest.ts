const MOST_SUGGESTIONS = 3;

/** A sentence, with a leading space, that offers the candidates closest to a mistyped name; empty if none is close. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  const best = [...new Set(candidates)]
    .map((candidate) => ({ candidate, distance: distanceIfNear(name.toLowerCase(), candidate.toLowerCase()) }))
    .filter(({ distance }) => distance !== Infinity)
    .sort((a, b) => a.distance - b.distance || (a.candidate < b.candidate ? -1 : 1))
    .slice(0, MOST_SUGGESTIONS)
    .map(({ candidate }) => `'${candidate}'`);
  return best.length === 0 ? '' : ` Did you mean ${best.join(' or ')}?`;
}

/** A candidate is near if a few edits lead to it. One that merely holds the name comes after all of those. */
function distanceIfNear(name: string, candidate: string): number {
  const mostEdits = Math.max(1, Math.min(3, Math.ceil(name.length / 3)));
  const edits = Math.abs(candidate.length - name.length) > mostEdits ? Infinity : editDistance(name, candidate);
  if (edits <= mostEdits) return edits;
  return name.length >= 3 && candidate.includes(name) ? mostEdits + 1 : Infinity;
}

/** Counts insertions, deletions, replacements and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  let older: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const areSwapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const byDeleting = previous[j]! + 1;
      const byInserting = row[j - 1]! + 1;
      const byReplacing = previous[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1);
      const bySwapping = areSwapped ? older[j - 2]! + 1 : Infinity;
      row[j] = Math.min(byDeleting, byInserting, byReplacing, bySwapping);
    }
    older = previous;
    previous = row;
  }
  return previous[b.length]!;
}
