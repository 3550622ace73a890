import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { parse } from "../../src/index.ts";
import { errorOf } from "../support/models.ts";

const NAME = "cœur é €";
const LIFT = `dataflow x\nactor "${NAME}"\n`;
const XML = `<sdf3 type="sdf"><applicationGraph>\n<sdf><actor name="${NAME}"/></sdf></applicationGraph></sdf3>\n`;

const utf16 = (text) => Buffer.from(text, "utf16le");
const windows = (text) => Buffer.from(text.replace("œ", "\x9c").replace("€", "\x80"), "latin1");

test.each([
  ["UTF-8", (text) => Buffer.from(text)],
  ["UTF-8 with a mark", (text) => Buffer.from(`\ufeff${text}`)],
  ["a string with a mark", (text) => `\ufeff${text}`],
  ["UTF-16LE with a mark", (text) => utf16(`\ufeff${text}`)],
  ["UTF-16BE with a mark", (text) => utf16(`\ufeff${text}`).swap16()],
  ["UTF-16LE", utf16],
  ["UTF-16BE", (text) => utf16(text).swap16()],
  ["Windows-1252", windows],
  ["CRLF", (text) => Buffer.from(text.replaceAll("\n", "\r\n"))],
  ["CR", (text) => Buffer.from(text.replaceAll("\n", "\r"))],
  ["a closing Ctrl-Z", (text) => Buffer.from(`${text}\x1a`)],
  ["gzip", (text) => gzipSync(text)],
  ["gzip of UTF-16", (text) => gzipSync(utf16(`\ufeff${text}`))],
])("%s is read in both formats", (_, encode) => {
  for (const text of [LIFT, XML]) expect(parse(encode(text)).actors.map(({ name }) => name)).toEqual([NAME]);
});

const declaring = (encoding) =>
  Buffer.from(`<?xml version="1.0" encoding="${encoding}"?>${XML.replace(NAME, "\xe4")}`, "latin1");

test.each([
  ["ISO-8859-1", "ä"],
  ["windows-1251", "д"],
  ["UTF-8", "ä"],
])("XML that declares %s is read by it, unless the bytes disagree", (encoding, name) => {
  expect(parse(declaring(encoding)).actors[0].name).toBe(name);
});

test.each(["\n", "\r\n", "\r"])("lines that end in %j are counted once", (end) => {
  expect(errorOf(() => parse(["dataflow x", "", "oops"].join(end))).line).toBe(3);
  expect(errorOf(() => parse(["<sdf3>", "", "</oops>"].join(end))).line).toBe(3);
});

test.each([
  ["gzip that is cut short", gzipSync(LIFT).subarray(0, 20)],
  ["a binary file", Buffer.from([0x89, 0x50, 0x4e, 0x47, 0, 0, 0, 0x0d])],
  ["UTF-32", Buffer.from([0xff, 0xfe, 0, 0, 0x61, 0, 0, 0])],
  ["half a UTF-16 character", utf16(`\ufeff${LIFT}`).subarray(0, 9)],
  ["bad UTF-8 after its mark", Buffer.from([0xef, 0xbb, 0xbf, 0xe9])],
  ["an unknown declared encoding", declaring("klingon")],
])("%s is refused", (_, bytes) => expect(errorOf(() => parse(bytes)).code).toBe("encoding"));
