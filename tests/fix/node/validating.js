// A jspurefix initiator that checks what it receives, which by default only an acceptor does.

require('reflect-metadata')
const { AsciiSession, EmptyLogFactory, SessionLauncher } = require('jspurefix')

function fail (why) {
  console.error(why)
  process.exit(1)
}

class ValidatingSession extends AsciiSession {
  checkMsgIntegrity = true

  onEncoded (msgType, text) {
    if (msgType === '3') fail(`jspurefix rejected a message: ${text}`)
  }

  onLogon () { return true }
  onDecoded () {}
  onStopped () {}
}

function run (Session, port, dictionary, name, beginString) {
  class Launcher extends SessionLauncher {
    makeFactory () {
      return { makeSession: (config) => new Session(config) }
    }
  }

  const settings = {
    application: {
      type: 'initiator',
      name,
      protocol: 'ascii',
      dictionary,
      tcp: { host: '127.0.0.1', port: Number(port) }
    },
    BeginString: beginString,
    SenderCompId: name,
    TargetCompID: 'VENUE',
    EncryptMethod: 0,
    HeartBtInt: 30,
    ResetSeqNumFlag: true,
    Logon: beginString === 'FIXT.1.1' ? { DefaultApplVerID: '9' } : undefined
  }
  new Launcher(settings, null, new EmptyLogFactory()).run().catch(fail)
}

module.exports = { ValidatingSession, run }
