import { Unprovable } from '../form/bag.js'

/** Thrown when one question has used up its share. The proof goes on without the answer. */
export class QuestionTooHard extends Error {}

const STEPS_A_PROOF = 60_000
const STEPS_A_QUESTION = 15_000
const STEPS_BETWEEN_CLOCKS = 5000

/** Limits a proof by counted steps, so that its verdict does not depend on the machine's load. */
export class Effort {
  private spent = 0
  private nextClock = 0

  constructor(private readonly deadline: number) {}

  /** A counter for one question. */
  share(): (steps: number) => void {
    let own = 0
    return (steps) => {
      own += steps
      this.spent += steps
      if (this.spent >= this.nextClock) {
        this.nextClock = this.spent + STEPS_BETWEEN_CLOCKS
        if (this.spent > STEPS_A_PROOF || performance.now() > this.deadline) throw new Unprovable()
      }
      if (own > STEPS_A_QUESTION) throw new QuestionTooHard()
    }
  }
}
