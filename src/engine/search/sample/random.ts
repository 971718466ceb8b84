import { at } from '../../../core/algebra/lists.js'

/** Seeded, so that the same pair always gets the same counterexample. */
export class Random {
  constructor(private state: number) {}

  static fromText(text: string, seed: number): Random {
    let hash = seed
    for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193)
    return new Random(hash)
  }

  /** From 0 up to, and without, 1. */
  fraction(): number {
    this.state = (this.state + 0x9e3779b9) | 0
    let mixed = Math.imul(this.state ^ (this.state >>> 16), 0x21f0aaad)
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97)
    return ((mixed ^ (mixed >>> 15)) >>> 0) / 2 ** 32
  }

  below(limit: number): number {
    return Math.floor(this.fraction() * limit)
  }

  chance(probability: number): boolean {
    return this.fraction() < probability
  }

  pick<T>(options: readonly T[]): T {
    return at(options, this.below(options.length))
  }

  shuffled<T>(items: readonly T[]): T[] {
    return items
      .map((item) => ({ item, key: this.fraction() }))
      .sort((left, right) => left.key - right.key)
      .map(({ item }) => item)
  }
}
