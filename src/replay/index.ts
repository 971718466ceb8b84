export type { Database, Row } from './database.js'
export { datumKey, datumToJson, datumToValue, sameDatum, valueToJson, type Datum } from './datum.js'
export type { EngineOutcome, Replayed, ReplayOptions, ReplayRequest, ResultSet } from './engine.js'
