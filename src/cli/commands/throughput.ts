import type { Model } from "../../models/model.ts";
import { type ThroughputResult, throughput } from "../../tasks/throughput.ts";
import type { Command } from "../command.ts";
import { cycleText, noPeriodLines } from "../failures.ts";
import { closingLines, headline, quantity, unknownLines } from "../text.ts";

const command: Command = async (model, given, options) => {
  const result = await throughput(model, { ...options, periodic: given.has("periodic") });
  return { result, lines: () => describe(model, result) };
};
export default command;

function describe(model: Model, result: ThroughputResult): string[] {
  if (result.verdict === "unknown") return unknownLines(result);
  if (result.verdict === "fails") return noPeriodLines(model, result);
  const discipline = result.discipline === "periodic" ? "strictly periodic" : "self-timed";
  return [
    headline(result, "holds", `period ${quantity(result.period, result.unit)}, ${discipline}`),
    "",
    result.period === "0" ? "Nothing limits the rate." : `The limit is ${cycleText(result.critical)}.`,
    ...closingLines(result, result.evidence),
  ];
}
