export function teardown() {
  if (process.env.VERIEQL_MYSQL_URL) return
  console.log('The tests that need MySQL were skipped. To run them, set VERIEQL_MYSQL_URL or use .ci/run.')
}
