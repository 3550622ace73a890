// Brute force for nets: the whole state graph, and Karp and Miller's tree for boundedness. It shares no code with src/.

const successors = ({ transitions }, marking) =>
  transitions.map(({ pre, post }) =>
    pre.every((weight, place) => marking[place] >= weight)
      ? marking.map((tokens, place) => tokens - pre[place] + post[place])
      : undefined,
  );

function isBounded(net) {
  const finished = new Set();
  const visit = (marking, path) => {
    if (finished.has(`${marking}`) || path.some((older) => `${older}` === `${marking}`)) return true;
    if (path.some((older) => older.every((tokens, place) => tokens <= marking[place]))) return false;
    const bounded = successors(net, marking).every((next) => !next || visit(next, [...path, marking]));
    finished.add(`${marking}`);
    return bounded;
  };
  return visit(net.marking, []);
}

function reachable(net, start, most) {
  const states = new Map([[`${start}`, start]]);
  for (const marking of states.values()) {
    if (states.size > most) break;
    for (const next of successors(net, marking)) if (next) states.set(`${next}`, next);
  }
  return [...states.values()];
}

/** For an unbounded net, only what a few hundred states settle. */
export function propertiesOf(net) {
  const bounded = isBounded(net);
  const states = reachable(net, net.marking, bounded ? Infinity : 300);
  const firesAll = (markings) =>
    net.transitions.every((_, at) => markings.some((marking) => successors(net, marking)[at]));
  const deadlocks = states.some((marking) => !successors(net, marking).some(Boolean));
  if (!bounded) {
    return {
      bounded,
      safe: false,
      ...(deadlocks && { "deadlock-free": false, live: false }),
      ...(firesAll(states) && { "quasi-live": true }),
    };
  }
  return {
    bounded,
    safe: states.every((marking) => marking.every((tokens) => tokens <= 1)),
    "deadlock-free": !deadlocks,
    "quasi-live": firesAll(states),
    live: states.every((marking) => firesAll(reachable(net, marking, Infinity))),
  };
}
