// A jspurefix initiator. Put your own engine in its place.

require('reflect-metadata')
const { EventEmitter, on, once } = require('node:events')
const { AsciiSession, EmptyLogFactory, SessionLauncher } = require('jspurefix')

const settings = {
  application: {
    type: 'initiator',
    name: 'router',
    protocol: 'ascii',
    dictionary: 'qf44',
    tcp: { host: '127.0.0.1', port: Number(process.env.VENUE_FIX_PORT) }
  },
  BeginString: 'FIX.4.4',
  SenderCompId: 'BROKER1',
  TargetCompID: 'VENUE',
  EncryptMethod: 0,
  HeartBtInt: 30
}

exports.logOn = async () => {
  const events = new EventEmitter()
  const inbox = on(events, 'report')

  class Session extends AsciiSession {
    onReady () { events.emit('ready', this) }
    onApplicationMsg (type, view) { if (type === '8') events.emit('report', view.toObject()) }
    onLogon () { return true }
    onEncoded () {}
    onDecoded () {}
    onStopped () {}
  }

  class Launcher extends SessionLauncher {
    makeFactory () { return { makeSession: (config) => new Session(config) } }
  }

  const running = new Launcher(settings, null, new EmptyLogFactory()).run()
  running.catch((error) => events.emit('error', error))
  const [session] = await once(events, 'ready')
  return {
    send: (type, message) => session.send(type, message),
    nextReport: async () => (await inbox.next()).value[0],
    logOut: () => { session.done(); return running }
  }
}
