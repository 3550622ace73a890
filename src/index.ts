// The public API: one function per command, `parse` and `load`, and their types.
export { type ErrorCode, InputError } from "./base/errors.ts";
export type { Model } from "./models/model.ts";
export type { Property } from "./net/net.ts";
export type { Trace } from "./net/trace.ts";
export type { Evidence } from "./proof/checker.ts";
export type { Proof } from "./proof/format.ts";
export { type CertifyResult, certify } from "./tasks/certify.ts";
export { type CheckOptions, type CheckResult, check } from "./tasks/check.ts";
export { type ConvertOptions, type ConvertResult, convert } from "./tasks/convert.ts";
export type { Bounds, Options, Verdict } from "./tasks/job.ts";
export { load, type ParseOptions, parse } from "./tasks/load.ts";
export { type ReduceOptions, type ReduceResult, reduce } from "./tasks/reduce.ts";
export { type RenderOptions, type RenderResult, render } from "./tasks/render.ts";
export { type ScheduleOptions, type ScheduleResult, schedule } from "./tasks/schedule.ts";
export { type FrontResult, type SizeOptions, type SizeResult, size } from "./tasks/size.ts";
export { type ThroughputOptions, type ThroughputResult, throughput } from "./tasks/throughput.ts";
export { type TransformResult, transform } from "./tasks/transform.ts";
