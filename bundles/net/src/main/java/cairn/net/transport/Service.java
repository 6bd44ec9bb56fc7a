package cairn.net.transport;

import cairn.net.Framing;
import cairn.net.MessageHandler;

/** What the connections of one port have in common. */
record Service(
    Framing framing, MessageHandler handler, Limits limits, SharedMemory shared, Traffic traffic) {}
