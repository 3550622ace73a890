// A forest kept as one list in preorder, so that the subtree of a node is the run of deeper nodes that follows it.
// This is the structure of Tarjan's subtree disassembly for shortest paths.

export class Forest {
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  /** 0 for a node that is not in the forest. */
  private readonly depth: Int32Array;
  /** Stands before the first node and after the last, as the parent of all roots. */
  readonly top: number;
  /** Nodes looked at so far, as a measure of effort. */
  visits: number = 0;

  constructor(size: number) {
    this.top = size;
    this.next = new Int32Array(size + 1).fill(size);
    this.previous = new Int32Array(size + 1).fill(size);
    this.depth = new Int32Array(size + 1);
  }

  has(node: number): boolean {
    return this.depth[node] > 0;
  }

  attach(node: number, parent: number): void {
    const after = this.next[parent];
    this.depth[node] = this.depth[parent] + 1;
    this.next[parent] = this.previous[after] = node;
    this.previous[node] = parent;
    this.next[node] = after;
  }

  /** Takes out the subtree of `root`, unless `guarded` is in it. */
  detachUnless(root: number, guarded: number): boolean {
    const { next, depth } = this;
    if (root === guarded) return false;
    if (depth[root] === 0) return true;
    let end = next[root];
    for (; depth[end] > depth[root]; end = next[end], this.visits++) if (end === guarded) return false;
    for (let node = root; node !== end; node = next[node]) depth[node] = 0;
    next[this.previous[root]] = end;
    this.previous[end] = this.previous[root];
    return true;
  }
}
