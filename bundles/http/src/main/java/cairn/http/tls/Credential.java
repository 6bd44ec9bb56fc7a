package cairn.http.tls;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A private key, and the chain of certificates for it, its own first. */
record Credential(PrivateKey key, List<X509Certificate> chain) {
  private static final Pattern BLOCK =
      Pattern.compile("-----BEGIN ([A-Z ]+)-----([^-]*)-----END \\1-----");
  private static final String KEY = "PRIVATE KEY";
  private static final String CERTIFICATE = "CERTIFICATE";

  /**
   * Reads PEM text.
   *
   * @throws GeneralSecurityException with a message for the administrator
   */
  static Credential parse(String pem) throws GeneralSecurityException {
    List<X509Certificate> chain = new ArrayList<>();
    byte[] encodedKey = null;
    for (Matcher block = BLOCK.matcher(pem); block.find(); ) {
      if (block.group(1).equals(CERTIFICATE)) {
        chain.add(
            (X509Certificate)
                CertificateFactory.getInstance("X.509")
                    .generateCertificate(new ByteArrayInputStream(decode(block))));
      } else if (block.group(1).equals(KEY)) {
        encodedKey = decode(block);
      }
    }
    if (chain.isEmpty()) {
      throw new GeneralSecurityException("it has no certificate in PEM form");
    }
    if (encodedKey == null) {
      throw new GeneralSecurityException(
          "it has no unencrypted PKCS #8 key; 'openssl pkey -in FILE' prints one");
    }
    var credential =
        new Credential(keyFor(chain.getFirst().getPublicKey(), encodedKey), List.copyOf(chain));
    credential.keyStore();
    return credential;
  }

  String toPem() throws GeneralSecurityException {
    var pem = new StringBuilder(block(KEY, key.getEncoded()));
    for (X509Certificate certificate : chain) {
      pem.append(block(CERTIFICATE, certificate.getEncoded()));
    }
    return pem.toString();
  }

  /** One in memory, with an empty password. */
  KeyStore keyStore() throws GeneralSecurityException {
    KeyStore store = KeyStore.getInstance("JKS");
    try {
      store.load(null, null);
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    store.setKeyEntry("https", key, new char[0], chain.toArray(X509Certificate[]::new));
    return store;
  }

  private static PrivateKey keyFor(PublicKey known, byte[] encoded)
      throws GeneralSecurityException {
    String algorithm =
        switch (known.getAlgorithm()) {
          case "RSA" -> "SHA256withRSA";
          case "EC" -> "SHA256withECDSA";
          default -> throw new GeneralSecurityException("its key is neither RSA nor ECDSA");
        };
    var mismatch = new GeneralSecurityException("the key is not that of the first certificate");
    try {
      PrivateKey key =
          KeyFactory.getInstance(known.getAlgorithm())
              .generatePrivate(new PKCS8EncodedKeySpec(encoded));
      Signature proof = Signature.getInstance(algorithm);
      proof.initSign(key);
      byte[] signature = proof.sign();
      proof.initVerify(known);
      if (proof.verify(signature)) {
        return key;
      }
    } catch (GeneralSecurityException cause) {
      mismatch.addSuppressed(cause);
    }
    throw mismatch;
  }

  private static byte[] decode(Matcher block) throws GeneralSecurityException {
    try {
      return Base64.getMimeDecoder().decode(block.group(2));
    } catch (IllegalArgumentException cause) {
      throw new GeneralSecurityException("its " + block.group(1) + " is damaged", cause);
    }
  }

  private static String block(String label, byte[] bytes) {
    String text = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(bytes);
    return "-----BEGIN %s-----\n%s\n-----END %1$s-----\n".formatted(label, text);
  }
}
