import { Unprovable } from '../form/bag.js'

/** Thrown when a single solver question has used up its share of the steps. The proof goes on without that answer. */
export class QuestionTooHard extends Error {}

const BASE_STEPS = 30_000
const STEPS_AN_OPERATOR = 1500
const QUESTIONS_A_PROOF = 4
const STEPS_BETWEEN_CLOCKS = 2000

/** Limits a proof by counted steps, so that its verdict does not depend on the machine. */
export class StepBudget {
  private readonly allowed: number
  private spent = 0
  private nextClock = 0

  constructor(
    private readonly deadline: number,
    operators: number,
  ) {
    this.allowed = BASE_STEPS + STEPS_AN_OPERATOR * operators
  }

  /** Whether one more question could end the whole proof. */
  get isNearlySpent(): boolean {
    return this.spent + this.allowed / QUESTIONS_A_PROOF > this.allowed
  }

  /**
   * A function that charges steps to one solver question, and throws when the question or the whole proof has had too
   * many.
   */
  share(): (steps: number) => void {
    let own = 0
    return (steps) => {
      own += steps
      this.spent += steps
      if (this.spent >= this.nextClock) {
        this.nextClock = this.spent + STEPS_BETWEEN_CLOCKS
        if (this.spent > this.allowed || performance.now() > this.deadline) throw new Unprovable()
      }
      if (own * QUESTIONS_A_PROOF > this.allowed) throw new QuestionTooHard()
    }
  }
}
