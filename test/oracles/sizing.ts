// Brute force for sizing: tries every vector of depths, and of free tokens, within a cost.

function* choices(channel, price, budget) {
  if (channel.from === channel.to && channel.tokens !== "free") return yield [channel, 0];
  const given = channel.tokens === "free" ? 0 : channel.tokens;
  const [least, most] = channel.fixed ? [channel.capacity, channel.capacity] : [given, Math.floor(budget / price)];
  for (let capacity = least; capacity <= most && capacity * price <= budget; capacity++) {
    for (let tokens = given; tokens <= (channel.tokens === "free" ? capacity : given); tokens++) {
      yield [{ ...channel, capacity, tokens }, capacity * price];
    }
  }
}

/** Whether some design that costs at most `budget` works. Channels not yet chosen are left out, which only helps. */
export function anyDesignWorks(graph, bits, budget, works, chosen = []) {
  const unlimited = graph.channels
    .slice(chosen.length)
    .map((each) => ({ ...each, capacity: undefined, tokens: each.tokens === "free" ? 500 : each.tokens }));
  if (!works({ ...graph, channels: [...chosen, ...unlimited] })) return false;
  const next = graph.channels[chosen.length];
  if (!next) return true;
  for (const [channel, cost] of choices(next, bits ? next.width : 1, budget)) {
    if (anyDesignWorks(graph, bits, budget - cost, works, [...chosen, channel])) return true;
  }
  return false;
}
