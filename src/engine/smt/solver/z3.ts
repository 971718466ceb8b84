// The one Z3 instance of this thread, loaded on first use.
import type { init, Z3_context, Z3_solver } from 'z3-solver'

export type Z3 = Awaited<ReturnType<typeof init>>['Z3']
export type Z3Answer = 'sat' | 'unsat' | 'unknown'

/** The part of the Emscripten module that z3-solver leaves untyped. */
interface Runtime {
  readonly PThread: { terminateAllThreads(): void }
}

export interface Z3Instance {
  readonly Z3: Z3
  readonly em: Runtime
}

let loading: Promise<Z3Instance> | undefined

export function createContext(Z3: Z3): Z3_context {
  const configuration = Z3.mk_config()
  const context = Z3.mk_context(configuration)
  Z3.del_config(configuration)
  return context
}

async function start(): Promise<Z3Instance> {
  const { init } = await import('z3-solver')
  // Emscripten complains of every thread that is ended, and users' stderr is not the place for it.
  const instance: Z3Instance = await init({ printErr: () => undefined })
  // The first check starts a thread, which belongs to start-up and not to a pair's time.
  const { Z3 } = instance
  const context = createContext(Z3)
  const solver = createSolver(Z3, context, {})
  await Z3.solver_check(context, solver)
  Z3.solver_dec_ref(context, solver)
  Z3.del_context(context)
  return instance
}

export function loadZ3(): Promise<Z3Instance> {
  return (loading ??= start())
}

export function isZ3Loaded(): boolean {
  return loading !== undefined
}

/** Ends Z3's threads, which would keep the process alive. */
export async function closeSolver(): Promise<void> {
  const instance = loading
  loading = undefined
  ;(await instance)?.em.PThread.terminateAllThreads()
}

/** A solver with these of Z3's parameters. The caller releases it. */
export function createSolver(Z3: Z3, context: Z3_context, settings: Readonly<Record<string, number>>): Z3_solver {
  const solver = Z3.mk_simple_solver(context)
  Z3.solver_inc_ref(context, solver)
  const parameters = Z3.mk_params(context)
  Z3.params_inc_ref(context, parameters)
  for (const [name, value] of Object.entries(settings))
    Z3.params_set_uint(context, parameters, Z3.mk_string_symbol(context, name), value)
  Z3.solver_set_params(context, solver, parameters)
  Z3.params_dec_ref(context, parameters)
  return solver
}

function toAnswer(result: number): Z3Answer {
  return result > 0 ? 'sat' : result < 0 ? 'unsat' : 'unknown'
}

const INTERRUPT_INTERVAL = 50
const INTERRUPT_PATIENCE = 2000

/**
 * Solves on a thread of Z3's until the deadline. If Z3 ignores the interruption, its threads are ended and
 * the answer is `abandoned`: nothing of this instance may be touched again.
 */
export async function checkUntil(
  instance: Z3Instance,
  context: Z3_context,
  solver: Z3_solver,
  deadline: number,
): Promise<Z3Answer | 'abandoned'> {
  let timer: NodeJS.Timeout | undefined
  const abandoned = new Promise<'abandoned'>((resolve) => {
    const interrupt = (): void => {
      instance.Z3.interrupt(context)
      if (performance.now() > deadline + INTERRUPT_PATIENCE) resolve('abandoned')
      else timer = setTimeout(interrupt, INTERRUPT_INTERVAL)
    }
    timer = setTimeout(interrupt, Math.min(deadline - performance.now(), 2 ** 31 - 1))
  })
  const answer = await Promise.race([instance.Z3.solver_check(context, solver).then(toAnswer), abandoned])
  clearTimeout(timer)
  if (answer === 'abandoned') await closeSolver()
  return answer
}
