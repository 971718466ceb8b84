export default {
  dialect: 'postgres',
  schema: 'fixtures/shop/schema.sql',
  include: ['rules/**/*.ts'],
}
