// Sends each line of its input, a JSON array of a MsgType and its fields by name, and prints each
// application message that it receives in the same form. It logs out at the end of its input.
//
// Usage: node relay.js PORT DICTIONARY SESSION BEGINSTRING

const readline = require('readline')
const { ValidatingSession, run } = require('./validating')

class Relay extends ValidatingSession {
  onReady () {
    readline.createInterface({ input: process.stdin })
      .on('line', (line) => this.send(...JSON.parse(line)))
      .on('close', () => this.done())
  }

  onApplicationMsg (msgType, view) {
    console.log(JSON.stringify([msgType, view.toObject()]))
  }
}

run(Relay, ...process.argv.slice(2))
