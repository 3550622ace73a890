import type { Property } from "../../net/net.ts";

/** What a certificate establishes: each property that it settles, with its truth. */
export type Facts = Partial<Record<Property, boolean>>;
