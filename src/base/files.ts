// Reading and writing whole files, with the system's complaints put into plain words.
import { InputError } from "./errors.ts";
import { LIMITS } from "./limits.ts";

// An `import` of node:fs would also load its promise and stream layers, which adds milliseconds to every start.
const fs = process.getBuiltinModule("node:fs");

export const tooLarge = (): InputError =>
  new InputError("limit", `the input is larger than ${LIMITS.bytes / 2 ** 20} MiB`, "split the model into parts");

const CAUSES: Readonly<Record<string, readonly [cause: string, hint: string]>> = {
  ENOENT: ["there is no such file or folder", "check the path"],
  ENOTDIR: ["part of the path is not a folder", "check the path"],
  EISDIR: ["it is a folder", "name a file"],
  EACCES: ["permission is denied", "check who may use it"],
  EROFS: ["the file system is read-only", "choose another folder"],
  ENOSPC: ["the disk is full", "free some space"],
};

export function fileError(action: string, error: unknown): unknown {
  const { code } = error as NodeJS.ErrnoException;
  if (error instanceof InputError || typeof code !== "string") return error;
  const [cause, hint] = CAUSES[code] ?? [`the system reports ${code}`, "check the path"];
  return new InputError("file", `cannot ${action}: ${cause}`, hint);
}

const CHUNK_BYTES = 1 << 16;

/** Reads in pieces, since a pipe or a device does not tell its size and may have no end. */
export function readBytes(path: string | URL): Uint8Array {
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(path, "r");
    const chunks: Uint8Array[] = [];
    for (let total = 0, wanted = fs.fstatSync(descriptor).size; ; wanted = 0) {
      if (total + wanted > LIMITS.bytes) throw tooLarge();
      const chunk = Buffer.allocUnsafe(Math.max(wanted, CHUNK_BYTES));
      const length = fs.readSync(descriptor, chunk);
      if (length === 0) return chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
      chunks.push(chunk.subarray(0, length));
      total += length;
    }
  } catch (error) {
    throw fileError("read the file", error);
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

/** The file is replaced in one step, so that a failure leaves what was there before. */
export function writeAtomically(path: string, text: string): void {
  let scratch: string | undefined;
  try {
    const existing = fs.statSync(path, { throwIfNoEntry: false });
    // A device or a pipe must be written to, not replaced.
    if (existing && !existing.isFile()) return void fs.writeFileSync(path, text);
    if (existing) fs.accessSync(path, fs.constants.W_OK);
    const target = existing ? fs.realpathSync(path) : path;
    scratch = `${target}.${process.pid}.tmp`;
    fs.writeFileSync(scratch, text, { mode: existing?.mode, flush: true });
    fs.renameSync(scratch, target);
  } catch (error) {
    if (scratch && fs.existsSync(scratch)) fs.rmSync(scratch);
    throw fileError(`write '${path}'`, error);
  }
}
