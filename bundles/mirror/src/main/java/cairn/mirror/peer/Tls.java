package cairn.mirror.peer;

import java.io.IOException;
import java.net.Socket;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManager;
import javax.net.ssl.X509TrustManager;

/** Puts the JDK's TLS on a socket, with this filer's key. */
final class Tls {
  private static final String[] PROTOCOLS = {"TLSv1.3"};
  private static final String[] CIPHERS = {
    "TLS_AES_128_GCM_SHA256", "TLS_CHACHA20_POLY1305_SHA256"
  };
  private static final int MAX_CLIENT_CONTEXTS = 256;

  /**
   * A client takes only the key that it expects. A server takes any key whose owner proves to have
   * it, and then decides for each request what that key may do.
   */
  private record Pin(String serverKey) implements X509TrustManager {
    @Override
    public void checkClientTrusted(X509Certificate[] chain, String type)
        throws CertificateException {
      if (chain.length != 1) {
        throw new CertificateException("a filer shows exactly one certificate");
      }
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String type)
        throws CertificateException {
      if (chain.length != 1 || !Identity.fingerprint(chain[0]).equals(serverKey)) {
        throw new CertificateException("it is not the filer that gave the token");
      }
    }

    @Override
    public X509Certificate[] getAcceptedIssuers() {
      return new X509Certificate[0];
    }
  }

  private final String fingerprint;
  private final KeyManager[] keys;
  private final SSLContext server;

  /** By the server's key. Each resumes its sessions, which spares the signatures. */
  private final Map<String, SSLContext> clients = new ConcurrentHashMap<>();

  Tls(Identity identity) {
    fingerprint = Identity.fingerprint(identity.certificate());
    try {
      // This store is only ever in memory, so it needs no password.
      KeyStore store = KeyStore.getInstance("JKS");
      store.load(null, null);
      Certificate[] chain = {identity.certificate()};
      store.setKeyEntry("filer", identity.key(), new char[0], chain);
      KeyManagerFactory factory = KeyManagerFactory.getInstance("SunX509");
      factory.init(store, new char[0]);
      keys = factory.getKeyManagers();
    } catch (GeneralSecurityException | IOException e) {
      throw new IllegalStateException("this filer's mirror key cannot be used", e);
    }
    server = context("");
  }

  String fingerprint() {
    return fingerprint;
  }

  SSLSocket connect(Socket plain, Peer peer) throws IOException {
    if (clients.size() > MAX_CLIENT_CONTEXTS) {
      clients.clear();
    }
    SSLContext context = clients.computeIfAbsent(peer.key(), this::context);
    // The name only finds the session again. The key says who it is.
    return handshake(
        (SSLSocket) context.getSocketFactory().createSocket(plain, "peer", peer.port(), true));
  }

  SSLSocket accept(Socket plain) throws IOException {
    var socket = (SSLSocket) server.getSocketFactory().createSocket(plain, null, true);
    socket.setNeedClientAuth(true);
    return handshake(socket);
  }

  static String keyOfOtherSide(SSLSocket socket) throws IOException {
    return Identity.fingerprint(socket.getSession().getPeerCertificates()[0]);
  }

  private static SSLSocket handshake(SSLSocket socket) throws IOException {
    socket.setEnabledProtocols(PROTOCOLS);
    socket.setEnabledCipherSuites(CIPHERS);
    socket.startHandshake();
    return socket;
  }

  private SSLContext context(String serverKey) {
    try {
      SSLContext context = SSLContext.getInstance(PROTOCOLS[0]);
      context.init(keys, new TrustManager[] {new Pin(serverKey)}, null);
      return context;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("this JDK has no TLS 1.3", e);
    }
  }
}
