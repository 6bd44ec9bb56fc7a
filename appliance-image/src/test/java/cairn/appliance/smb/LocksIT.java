package cairn.appliance.smb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.appliance.http.Curl;
import cairn.appliance.nfs.LockingClient;
import cairn.appliance.nfs.Mount;
import com.hierynomus.msdtyp.AccessMask;
import com.hierynomus.mserref.NtStatus;
import com.hierynomus.mssmb2.SMB2CreateDisposition;
import com.hierynomus.mssmb2.SMB2Dialect;
import com.hierynomus.mssmb2.SMB2FileId;
import com.hierynomus.mssmb2.SMB2PacketData;
import com.hierynomus.mssmb2.SMB2ShareAccess;
import com.hierynomus.mssmb2.messages.SMB2Close;
import com.hierynomus.mssmb2.messages.SMB2CreateRequest;
import com.hierynomus.mssmb2.messages.SMB2CreateResponse;
import com.hierynomus.mssmb2.messages.SMB2WriteRequest;
import com.hierynomus.protocol.transport.PacketHandlers;
import com.hierynomus.protocol.transport.PacketReceiver;
import com.hierynomus.protocol.transport.TransportException;
import com.hierynomus.smb.SMBBuffer;
import com.hierynomus.smb.SMBPacket;
import com.hierynomus.smb.SMBPacketData;
import com.hierynomus.smbj.SmbConfig;
import com.hierynomus.smbj.common.SmbPath;
import com.hierynomus.smbj.io.ArrayByteChunkProvider;
import com.hierynomus.smbj.share.File;
import com.hierynomus.smbj.transport.tcp.direct.DirectTcpTransportFactory;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** SMB's share modes, ranges and leases against NFS. */
class LocksIT extends SharingFiler {
  private static final SMB2Dialect DIALECT = SMB2Dialect.SMB_3_1_1;

  @Test
  void aRangeLockedOverOneProtocolConflictsOverTheOther() throws Exception {
    try (var smb = new Smbj(admin, "vol0");
        File file = smb.open("ranges", SMB2CreateDisposition.FILE_CREATE, AccessMask.GENERIC_ALL);
        var nfs = new LockingClient(filer, "ranges")) {
      assertThat(nfs.lock(1, 0, 10)).isEqualTo(LockingClient.GRANTED);
      Smbj.assertRefused(
          NtStatus.STATUS_LOCK_NOT_GRANTED, () -> file.requestLock().sharedLock(9, 1, true).send());
      Smbj.assertRefused(NtStatus.STATUS_FILE_LOCK_CONFLICT, () -> file.write(new byte[1], 5));

      nfs.unlock(1, 0, 10);
      file.requestLock().exclusiveLock(5, 10, true).send();
      assertThat(nfs.lock(1, 0, 10)).isEqualTo(LockingClient.DENIED);
    }
  }

  @Test
  void otherProtocolsCannotWriteOrRemoveWhatAnOpenDoesNotShare() throws Exception {
    try (var smb = new Smbj(admin, "vol0");
        var nfs = new Mount(filer, "/vol/vol0")) {
      nfs.put("/held", new byte[] {1});
      try (File _ =
          smb.share()
              .openFile(
                  "held",
                  Set.of(AccessMask.GENERIC_READ),
                  null,
                  Set.of(SMB2ShareAccess.FILE_SHARE_READ),
                  SMB2CreateDisposition.FILE_OPEN,
                  null)) {
        assertThatThrownBy(() -> nfs.put("/held", new byte[] {2})).hasMessageContaining("ACCES");
        assertThatThrownBy(() -> nfs.call("unlink", "/held")).hasMessageContaining("ACCES");
        Curl.admin(filer).put("/vol/vol0/held", "2").is(423);
        Curl.admin(filer).send("DELETE", "/vol/vol0/held").is(423);
        assertThat(nfs.get("/held")).containsExactly(1);
      }
      nfs.call("unlink", "/held");
    }
  }

  @Test
  @Timeout(300)
  void anNfsReadBreaksALeaseAndGetsTheDataThatWasCached() throws Exception {
    var broken = new CompletableFuture<Void>();
    try (var smb = new Smbj(admin, "vol0", takingBreaks(broken))) {
      smb.put("cached", new byte[] {1});
      long session = smb.session().getSessionId();
      long tree = smb.share().getTreeConnect().getTreeId();
      SMB2FileId id = lease(smb, "cached").getFileId();
      assertThat(filer.cmd("lock status")).containsPattern("/vol/vol0/cached .* all ");

      CompletableFuture<byte[]> read =
          CompletableFuture.supplyAsync(
              () -> {
                try (var nfs = new Mount(filer, "/vol/vol0")) {
                  return nfs.get("/cached");
                }
              });
      broken.get(2, TimeUnit.MINUTES);
      var cached = new ArrayByteChunkProvider(new byte[] {2, 3}, 0);
      smb.session().send(new SMB2WriteRequest(DIALECT, id, session, tree, cached, 1 << 16)).get();
      smb.session().send(new SMB2Close(DIALECT, session, tree, id)).get();

      assertThat(read.get()).containsExactly(2, 3);
    }
  }

  @Test
  @Timeout(300)
  void aStrangerCannotJoinALeaseAndTerminatingEndsADurableOpen() throws Exception {
    UUID machine = UUID.randomUUID();
    try (var nfs = new Mount(filer, "/vol/vol0")) {
      nfs.put("/durable", new byte[1]);
      nfs.call("chmod", "/durable", 0666);
    }
    try (var ann =
            new Smbj(
                Login.add(filer, "ann", 1001),
                "vol0",
                SmbConfig.builder().withClientGuid(machine));
        var stranger = new Smbj(admin, "vol0", SmbConfig.builder().withClientGuid(machine))) {
      assertThat(lease(ann, "durable").getHeader().getStatusCode()).isZero();
      assertThat(lease(stranger, "durable").getHeader().getStatusCode())
          .isEqualTo(NtStatus.STATUS_INVALID_PARAMETER.getValue());

      filer.cmd("cifs terminate ann -f");
      assertThat(filer.cmd("lock status")).doesNotContain("durable");
    }
  }

  private static SMB2CreateResponse lease(Smbj smb, String name) throws Exception {
    long tree = smb.share().getTreeConnect().getTreeId();
    Future<SMB2CreateResponse> opened =
        smb.session().send(new LeasingCreate(smb.session().getSessionId(), tree, name));
    return opened.get();
  }

  /** smbj cannot digest a break, so this takes it from the wire. */
  private static SmbConfig.Builder takingBreaks(CompletableFuture<Void> broken) {
    return SmbConfig.builder()
        .withTransportLayerFactory(
            (handlers, config) -> {
              var receiver =
                  new PacketReceiver<SMBPacketData<?>>() {
                    @Override
                    public void handle(SMBPacketData<?> packet) throws TransportException {
                      if (packet instanceof SMB2PacketData data && data.getSequenceNumber() == -1) {
                        broken.complete(null);
                      } else {
                        handlers.getReceiver().handle(packet);
                      }
                    }

                    @Override
                    public void handleError(Throwable cause) {
                      handlers.getReceiver().handleError(cause);
                    }
                  };
              return new DirectTcpTransportFactory<SMBPacketData<?>, SMBPacket<?, ?>>()
                  .createTransportLayer(
                      new PacketHandlers<>(
                          handlers.getSerializer(), receiver, handlers.getPacketFactory()),
                      config);
            });
  }

  /** smbj asks for no lease or durability, so this adds their contexts to its CREATE. */
  private static final class LeasingCreate extends SMB2CreateRequest {
    LeasingCreate(long session, long tree, String name) {
      super(
          DIALECT,
          session,
          tree,
          null,
          Set.of(AccessMask.GENERIC_READ, AccessMask.GENERIC_WRITE),
          null,
          SMB2ShareAccess.ALL,
          SMB2CreateDisposition.FILE_OPEN,
          null,
          new SmbPath("127.0.0.1", "vol0", name));
    }

    @Override
    protected void writeTo(SMBBuffer signed) {
      var out = new SMBBuffer();
      super.writeTo(out);
      out.putReserved(-out.wpos() & 7);
      int context = out.wpos();
      out.putUInt32(40).putUInt16(16).putUInt16(4).putUInt16(0).putUInt16(24).putUInt32(16);
      out.putRawBytes("DHnQ".getBytes(StandardCharsets.US_ASCII)).putRawBytes(new byte[20]);
      out.putUInt32(0).putUInt16(16).putUInt16(4).putUInt16(0).putUInt16(24).putUInt32(32);
      out.putRawBytes("RqLs\0\0\0\0the key of lease".getBytes(StandardCharsets.US_ASCII));
      out.putUInt32(7).putUInt32(0).putUInt64(0);
      ByteBuffer body = ByteBuffer.wrap(out.getCompactData()).order(ByteOrder.LITTLE_ENDIAN);
      body.put(3, (byte) 0xff).putInt(48, 64 + context).putInt(52, body.capacity() - context);
      signed.putRawBytes(body.array());
    }
  }
}
