// Seeded random weighted nets, as plain data and as text.
import fc from "fast-check";

const weight = fc.constantFrom(0, 0, 0, 0, 1, 1, 1, 2);
const row = (places) => fc.array(weight, { minLength: places, maxLength: places });

/** Any arcs at all: choice, sources, sinks and isolated nodes included. */
export const nets = fc.integer({ min: 0, max: 4 }).chain((places) =>
  fc.record({
    marking: fc.array(fc.constantFrom(0, 0, 1, 1, 2, 3), { minLength: places, maxLength: places }),
    transitions: fc.array(fc.record({ pre: row(places), post: row(places) }), { maxLength: 4 }),
  }),
);

/** Nets that move tokens around without making any, and often have parallel places and series. They are bounded. */
export const conservingNets = fc
  .record({
    marking: fc.array(fc.constantFrom(0, 0, 1, 2), { minLength: 5, maxLength: 5 }),
    moves: fc.array(fc.array(fc.tuple(fc.nat(4), fc.nat(4)), { minLength: 1, maxLength: 2 }), {
      minLength: 2,
      maxLength: 6,
    }),
    twin: fc.tuple(fc.nat(4), fc.constantFrom(1, 2, 3), fc.nat(3)),
  })
  .map(({ marking, moves, twin: [copied, factor, spare] }) => {
    const count = (arcs, side) => marking.map((_, place) => arcs.filter((arc) => arc[side] === place).length);
    const withTwin = (values) => [...values, values[copied] * factor];
    return {
      marking: [...marking, marking[copied] * factor + spare],
      transitions: moves.map((arcs) => ({ pre: withTwin(count(arcs, 0)), post: withTwin(count(arcs, 1)) })),
    };
  });

export function netText({ marking, transitions }) {
  const side = (weights) => weights.flatMap((value, place) => (value > 0 ? `p${place}[${value}]` : [])).join(", ");
  return [
    "net random",
    ...marking.map((tokens, place) => `place p${place} tokens ${tokens}`),
    ...transitions.map(({ pre, post }, at) => `transition t${at}: ${side(pre)} -> ${side(post)}`),
  ].join("\n");
}
