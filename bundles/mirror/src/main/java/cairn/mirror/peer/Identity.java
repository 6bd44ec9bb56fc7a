package cairn.mirror.peer;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Base64;
import java.util.HexFormat;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1GeneralizedTime;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1UTCTime;
import org.bouncycastle.asn1.DERBitString;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.asn1.x509.TBSCertificate;
import org.bouncycastle.asn1.x509.Time;
import org.bouncycastle.asn1.x509.V3TBSCertificateGenerator;

/** A filer's key, and the certificate in which TLS carries its public half. */
final class Identity {
  private static final String ALGORITHM = "Ed25519";

  private final PrivateKey key;
  private final Certificate certificate;

  /** Reads what {@link #generate} made. */
  Identity(String stored) {
    String[] halves = stored.split(" ", 2);
    try {
      byte[] encoded = Base64.getDecoder().decode(halves[0]);
      key = KeyFactory.getInstance(ALGORITHM).generatePrivate(new PKCS8EncodedKeySpec(encoded));
      certificate =
          CertificateFactory.getInstance("X.509")
              .generateCertificate(new ByteArrayInputStream(Base64.getDecoder().decode(halves[1])));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("this filer's mirror key cannot be read", e);
    }
  }

  /** A new one as text, which is secret. */
  static String generate() {
    try {
      KeyPair pair = KeyPairGenerator.getInstance(ALGORITHM).generateKeyPair();
      Base64.Encoder text = Base64.getEncoder();
      return text.encodeToString(pair.getPrivate().getEncoded())
          + " "
          + text.encodeToString(selfSigned(pair));
    } catch (GeneralSecurityException | IOException e) {
      throw new IllegalStateException("a mirror key cannot be made", e);
    }
  }

  /** The SHA-256 of a certificate's key, by which filers know each other. */
  static String fingerprint(Certificate of) {
    return digest(of.getPublicKey().getEncoded());
  }

  static String digest(byte[] bytes) {
    try {
      return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(bytes));
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError("every JDK has SHA-256", e);
    }
  }

  PrivateKey key() {
    return key;
  }

  Certificate certificate() {
    return certificate;
  }

  /** It never expires (RFC 5280, 4.1.2.5): only the key counts, and no clock can stop a mirror. */
  private static byte[] selfSigned(KeyPair pair) throws GeneralSecurityException, IOException {
    var publicKey = SubjectPublicKeyInfo.getInstance(pair.getPublic().getEncoded());
    var name = new X500Name("CN=Cairn mirror");
    var fields = new V3TBSCertificateGenerator();
    fields.setSerialNumber(new ASN1Integer(1));
    fields.setIssuer(name);
    fields.setSubject(name);
    fields.setStartDate(new Time(new ASN1UTCTime("700101000000Z")));
    fields.setEndDate(new Time(new ASN1GeneralizedTime("99991231235959Z")));
    fields.setSubjectPublicKeyInfo(publicKey);
    fields.setSignature(publicKey.getAlgorithm());
    TBSCertificate signed = fields.generateTBSCertificate();
    Signature signature = Signature.getInstance(ALGORITHM);
    signature.initSign(pair.getPrivate());
    signature.update(signed.getEncoded("DER"));
    ASN1Encodable[] parts = {signed, publicKey.getAlgorithm(), new DERBitString(signature.sign())};
    return new DERSequence(parts).getEncoded("DER");
  }
}
