package cairn.smb.call;

import java.util.concurrent.CompletableFuture;

/** Serves one control code of IOCTL. */
@FunctionalInterface
public interface ControlHandler {
  /** As {@link Handler#serve}, but it writes to the control's output and starts no reply. */
  CompletableFuture<?> serve(SmbRequest request, Control control);
}
