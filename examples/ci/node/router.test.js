// Run `npm install` and `npm test` here, with venue installed.

const assert = require('node:assert/strict')
const { afterEach, beforeEach, test } = require('node:test')
const { logOn } = require('./router')

async function api (path, body) {
  const post = { method: 'POST', headers: { 'Content-Type': 'application/json' } }
  const options = body && { ...post, body: JSON.stringify(body) }
  const response = await fetch(`${process.env.VENUE_HTTP_URL}/api/${path}`, options)
  const answer = await response.json()
  assert.ok(response.ok, answer.detail)
  return answer
}

const react = (reaction) => api('operations/react', { target: 'BROKER1', ...reaction })
let router, buy

beforeEach(async () => {
  await api('operations/reset', {})
  router = await logOn()
  const [series] = (await api('series?underlying=XYZ')).items
  buy = {
    ClOrdID: 'A',
    Instrument: { Symbol: series.symbol },
    Side: '1',
    OrderQtyData: { OrderQty: 10 },
    OrdType: '1',
    TransactTime: new Date()
  }
})

afterEach(() => router.logOut())

test('a market order fills at two prices, and one is corrected', { timeout: 30000 }, async () => {
  await react({ do: 'fill 4 @ 1.05; fill rest @ 1.06; adjust 2 @ 1.04' })

  router.send('D', buy)

  for (const expected of [['0'], ['F', 4, 1.05], ['F', 6, 1.06], ['G', 6, 1.04]]) {
    const { ExecType, LastQty, LastPx } = await router.nextReport()
    assert.deepEqual([ExecType, LastQty, LastPx].filter(Boolean), expected)
  }
})

test('an unknown account is rejected', { timeout: 30000 }, async () => {
  await react({ when: 'Account=X', do: 'reject 103=15 58="no such account"' })

  router.send('D', { ...buy, Account: 'X' })

  const { ExecType, OrdRejReason, Text } = await router.nextReport()
  assert.deepEqual([ExecType, OrdRejReason, Text], ['8', 15, 'no such account'])
})
