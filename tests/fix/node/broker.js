// A broker on jspurefix. It sends a PIXL, and once that has filled, a buy-write. It prints each
// execution report as a line of JSON, and logs out when the buy-write's legs are in.
//
// Usage: node broker.js PORT DICTIONARY EXPIRY [MORE FIELDS, AS JSON]

const { ValidatingSession, run } = require('./validating')

const [port, dictionary, expiry, more = '{}'] = process.argv.slice(2)

const pixl = {
  ClOrdID: 'JS-AGENCY',
  Symbol: 'XYZ',
  PutOrCall: 1,
  StrikePrice: 50,
  MaturityDate: expiry,
  Side: '1',
  OrderQty: 100,
  OrdType: '1',
  TransactTime: new Date(),
  AuctionType: 'P',
  InitiatingClOrdID: 'JS-INITIATOR',
  InitiatingCapacity: 1,
  StopPrice: 1.02
}

const buyWrite = {
  ClOrdID: 'JS-BUY-WRITE',
  NoLegs: [
    { LegSymbol: 'XYZ', LegCFICode: 'ES', LegRatioQty: 100, LegSide: '1' },
    {
      LegSymbol: 'XYZ',
      LegCFICode: 'OC',
      LegMaturityDate: expiry,
      LegStrikePrice: 50,
      LegRatioQty: 1,
      LegSide: '2'
    }
  ],
  OrderQty: 5,
  OrdType: '2',
  Price: 49,
  AuctionInstruction: 'D'
}

class Broker extends ValidatingSession {
  legsFilled = 0

  onReady () {
    this.send('D', { ...pixl, ...JSON.parse(more) })
  }

  onApplicationMsg (msgType, view) {
    if (msgType !== '8') return
    const report = view.toObject()
    console.log(JSON.stringify(report))
    if (report.OrdStatus === '8') this.done()
    if (report.ClOrdID === pixl.ClOrdID && report.OrdStatus === '2') this.send('AB', buyWrite)
    if (report.MultiLegReportingType === '2' && ++this.legsFilled === 2) this.done()
  }
}

run(Broker, port, dictionary, 'BROKER44', 'FIX.4.4')
