// Functions that are neither modelled nor in the schema, as those of extensions are. Only their names can warn
// that they are not plain functions of their operands.
import { lookUp, type DialectRules } from './rules.js'

function anyOf(...lists: string[]): RegExp {
  return new RegExp(`^(?:${lists.join(' ').trim().split(/\s+/).join('|')})$`, 'i')
}

const VOLATILE = anyOf(
  String.raw`\w*random\w* \w*_rand (\w+_)?(nanoid|cuid2?|ulid|ksuid|xid|typeid|uuid_?v[1467]) gen(erate)?_\w*id new_\w*id`,
  String.raw`uuid[47] uuid_generate_v[1467]\w* pgp_\w+_encrypt\w* dblink\w* http(_\w+)? lo_\w+ lo(read|write)`,
  String.raw`txid_\w+ current_query (query|cursor)_to_xml\w* ts_rewrite pg_(try_)?advisory_\w+`,
)

const NOT_SCALAR = anyOf(
  // PostgreSQL's own, most of which report on the server.
  String.raw`pg_(?!typeof|column_size|size_pretty|size_bytes|input_is_valid)\w+ aclexplode jsonb_path_query_tz`,
  String.raw`\w*range_minus_multi ts_parse ts_token_type`,
  // hstore, tablefunc, PostGIS, TimescaleDB, and the usual names of hand-written aggregates.
  String.raw`each skeys svals crosstab\d? connectby st_(mem)?(union|collect) st_(3d)?extent st_makeline st_polygonize`,
  String.raw`st_dump\w* st_subdivide st_cluster\w+ st_as(mvt|geobuf|flatgeobuf) st_\w+grid first last histogram`,
  String.raw`time_bucket_gapfill locf interpolate \w*agg \w+_aggregate \w+_accum group_\w+ approx_\w+ median product`,
)

export function seemsVolatile(name: string): boolean {
  return VOLATILE.test(name)
}

/** Also true of a built-in aggregate's name in another schema, where an extension may have put its own. */
export function seemsNotScalar(name: string, { aggregates, setReturning }: DialectRules): boolean {
  return NOT_SCALAR.test(name) || setReturning.has(name) || lookUp(aggregates, name, 1) !== undefined
}
