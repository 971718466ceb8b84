// PostgreSQL's functions that are not modelled, with those of pg_trgm, unaccent, pgcrypto and uuid-ossp.
import { BIGINT, BOOLEAN, DATE, DECIMAL, DOUBLE, INTEGER, INTERVAL, type SqlType } from '../../../core/algebra/type.js'
import { TIMESTAMP, TIMESTAMPTZ } from '../../values/calendar.js'
import { JSON_TEXT, JSONB } from '../../values/json.js'
import { UNKNOWN } from '../../values/operand.js'
import { type DialectRules, each, names, type Signature, signatureTable } from '../rules.js'
import { TEXT } from './coercion.js'

const REAL: SqlType = { kind: 'float', bits: 32 }
const TEXTS: SqlType = { kind: 'array', element: TEXT }

export const SIGNATURES = signatureTable({
  ...each<Signature>(
    `md5 initcap reverse repeat lpad rpad split_part translate regexp_replace unaccent to_hex chr encode overlay
      quote_ident quote_literal ts_headline jsonb_typeof json_typeof jsonb_pretty casefold host replace`,
    { type: TEXT, nulls: 'strict' },
  ),
  ...each<Signature>('->> #>> to_char regexp_substr json_extract_path_text jsonb_extract_path_text', {
    type: TEXT,
    nulls: 'propagates',
  }),
  ...each<Signature>(
    `format array_to_string quote_nullable current_setting current_user session_user current_role user
      current_schema current_database current_catalog version`,
    { type: TEXT, nulls: 'unknown' },
  ),
  ...each<Signature>(
    `ascii octet_length bit_length length strpos position cardinality jsonb_array_length json_array_length levenshtein
      regexp_count regexp_instr hashtext numnode width_bucket`,
    { type: INTEGER, nulls: 'strict' },
  ),
  ...each<Signature>('array_length array_lower array_upper array_ndims', { type: INTEGER, nulls: 'propagates' }),
  ...each<Signature>('array_position', { type: INTEGER, nulls: 'unknown' }),
  ...each<Signature>('num_nulls num_nonnulls', { type: INTEGER, nulls: 'never' }),
  ...each<Signature>('hashtextextended', { type: BIGINT, nulls: 'strict' }),
  ...each<Signature>(
    `~ ~* @> <@ && ? ?| ?& <% %> <<% %>> -|- like ilike regexp_like jsonb_exists jsonb_exists_any jsonb_exists_all
      jsonb_contains isfinite isempty`,
    { type: BOOLEAN, nulls: 'strict' },
  ),
  'similar to': { type: BOOLEAN, nulls: 'strict' },
  ...each<Signature>('@@ @? overlaps jsonb_path_exists jsonb_path_match', { type: BOOLEAN, nulls: 'propagates' }),
  ...each<Signature>('ts_rank ts_rank_cd similarity word_similarity strict_word_similarity', {
    type: REAL,
    nulls: 'strict',
  }),
  ...each<Signature>('sin cos tan asin acos atan atan2 cot cbrt degrees radians pi <=> <#> <<-> <->> <<<-> <->>>', {
    type: DOUBLE,
    nulls: 'strict',
  }),
  ...each<Signature>('to_number', { type: DECIMAL, nulls: 'propagates', mayFail: true }),
  ...each<Signature>('to_date make_date', { type: DATE, nulls: 'strict', mayFail: true }),
  ...each<Signature>('to_timestamp make_timestamptz', { type: TIMESTAMPTZ, nulls: 'strict', mayFail: true }),
  date_trunc: { type: TIMESTAMPTZ, nulls: 'strict' },
  ...each<Signature>('make_timestamp', { type: TIMESTAMP, nulls: 'strict', mayFail: true }),
  ...each<Signature>('age make_interval justify_days justify_hours justify_interval', {
    type: INTERVAL,
    nulls: 'strict',
  }),
  ...each<Signature>('to_tsvector setweight', { type: { kind: 'other', name: 'tsvector' }, nulls: 'strict' }),
  ...each<Signature>('to_tsquery plainto_tsquery phraseto_tsquery websearch_to_tsquery', {
    type: { kind: 'other', name: 'tsquery' },
    nulls: 'strict',
  }),
  ...each<Signature>('decode digest sha256 sha512 convert_to', {
    type: { kind: 'other', name: 'bytea' },
    nulls: 'strict',
  }),
  ...each<Signature>('string_to_array regexp_split_to_array regexp_match', { type: TEXTS, nulls: 'unknown' }),
  ...each<Signature>('jsonb_set jsonb_insert jsonb_strip_nulls jsonb_path_query_array jsonb_object', {
    type: JSONB,
    nulls: 'strict',
  }),
  ...each<Signature>('jsonb_path_query_first jsonb_extract_path', { type: JSONB, nulls: 'propagates' }),
  ...each<Signature>('json_strip_nulls json_extract_path', { type: JSON_TEXT, nulls: 'propagates' }),
  ...each<Signature>('-> #> #- & | # substring substr', { nulls: 'propagates' }),
  ...each<Signature>('array_append array_cat array_remove array_replace', { nulls: 'unknown' }),
  ...each<Signature>('+ - * / % << >> <->', { type: UNKNOWN, nulls: 'propagates' }),
})

export const VOLATILE = new Set(
  names(`random random_normal setseed gen_random_uuid gen_random_bytes gen_salt uuid_generate_v1 uuid_generate_v1mc
    uuid_generate_v4 uuid_generate_v7 uuidv4 uuidv7 nextval currval setval lastval clock_timestamp timeofday pg_sleep
    pg_notify set_config txid_current pg_current_xact_id pg_backend_pid array_shuffle array_sample pgp_sym_encrypt
    pg_advisory_lock pg_advisory_unlock pg_advisory_xact_lock pg_try_advisory_lock pg_try_advisory_xact_lock
    pg_advisory_lock_shared pg_advisory_xact_lock_shared pg_advisory_unlock_all pg_terminate_backend pg_cancel_backend
    pg_database_size pg_relation_size pg_total_relation_size pg_table_size`),
)

const named = (list: string, type?: SqlType): [string, { name: string; type?: SqlType }[]][] =>
  names(list).map((name) => [name, [{ name, type }]])
const keyed = (type: SqlType): { name: string; type: SqlType }[] => [
  { name: 'key', type: TEXT },
  { name: 'value', type },
]

export const SET_RETURNING: DialectRules['setReturning'] = new Map([
  ...named('unnest generate_series'),
  ...named('generate_subscripts', INTEGER),
  ...named('json_object_keys jsonb_object_keys regexp_split_to_table string_to_table', TEXT),
  ...named('regexp_matches', TEXTS),
  ...named('jsonb_path_query', JSONB),
  ...Object.entries({
    json_array_elements: [{ name: 'value', type: JSON_TEXT }],
    jsonb_array_elements: [{ name: 'value', type: JSONB }],
    ...each('json_array_elements_text jsonb_array_elements_text', [{ name: 'value', type: TEXT }]),
    json_each: keyed(JSON_TEXT),
    jsonb_each: keyed(JSONB),
    ...each('json_each_text jsonb_each_text', keyed(TEXT)),
    ...each(
      'json_to_recordset jsonb_to_recordset json_populate_recordset jsonb_populate_recordset ts_stat ts_debug',
      [],
    ),
  }),
])
