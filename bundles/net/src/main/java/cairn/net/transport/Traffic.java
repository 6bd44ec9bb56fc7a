package cairn.net.transport;

import java.util.concurrent.atomic.LongAdder;

/** Bytes received and sent, on all ports. */
record Traffic(LongAdder inBytes, LongAdder outBytes) {
  Traffic() {
    this(new LongAdder(), new LongAdder());
  }
}
