import type { Model } from "../../models/model.ts";
import { type ScheduleResult, schedule } from "../../tasks/schedule.ts";
import type { Command } from "../command.ts";
import { noPeriodLines, scheduleTable } from "../failures.ts";
import { closingLines, headline, quantity, unknownLines } from "../text.ts";

const command: Command = async (model, given, options) => {
  const result = await schedule(model, { ...options, kind: given.get("kind") });
  return { result, lines: () => describe(model, result) };
};
export default command;

function describe(model: Model, result: ScheduleResult): string[] {
  if (result.verdict === "unknown") return unknownLines(result);
  if (result.verdict === "fails") return noPeriodLines(model, result);
  const kind = result.strictlyPeriodic ? "strictly periodic" : "K-periodic";
  return [
    headline(
      result,
      "holds",
      `a ${kind} schedule of period ${quantity(result.period, result.unit)}, the shortest possible`,
    ),
    "",
    ...scheduleTable(result.schedule),
    ...closingLines(result, result.evidence),
  ];
}
