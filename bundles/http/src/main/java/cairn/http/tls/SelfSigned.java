package cairn.http.tls;

import cairn.api.node.Node;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.math.BigInteger;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.SecureRandom;
import java.security.Signature;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.ECGenParameterSpec;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.List;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.DERBitString;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x500.X500NameBuilder;
import org.bouncycastle.asn1.x500.style.BCStyle;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x509.ExtendedKeyUsage;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.ExtensionsGenerator;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.asn1.x509.TBSCertificate;
import org.bouncycastle.asn1.x509.Time;
import org.bouncycastle.asn1.x509.V3TBSCertificateGenerator;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;

/** Makes a key, and a certificate for the names and addresses that the filer has now. */
final class SelfSigned {
  /** Apple's systems accept no longer one. */
  private static final Duration LIFE = Duration.ofDays(824);

  private static final String MAKER = "Cairn filer";

  private SelfSigned() {}

  static boolean made(X509Certificate certificate) {
    return certificate.getIssuerX500Principal().getName().contains("O=" + MAKER);
  }

  static Credential generate(Node node, Instant now) throws GeneralSecurityException, IOException {
    KeyPairGenerator keys = KeyPairGenerator.getInstance("EC");
    keys.initialize(new ECGenParameterSpec("secp256r1"));
    KeyPair pair = keys.generateKeyPair();
    var algorithm = new AlgorithmIdentifier(X9ObjectIdentifiers.ecdsa_with_SHA256);
    X500Name name =
        new X500NameBuilder().addRDN(BCStyle.O, MAKER).addRDN(BCStyle.CN, node.name()).build();
    var extensions = new ExtensionsGenerator();
    extensions.addExtension(Extension.subjectAlternativeName, false, names(node));
    extensions.addExtension(
        Extension.extendedKeyUsage, false, new ExtendedKeyUsage(KeyPurposeId.id_kp_serverAuth));

    var body = new V3TBSCertificateGenerator();
    body.setSerialNumber(
        new ASN1Integer(new BigInteger(Long.SIZE, new SecureRandom()).add(BigInteger.ONE)));
    body.setSubject(name);
    body.setIssuer(name);
    body.setStartDate(new Time(Date.from(now.minus(Duration.ofDays(1)))));
    body.setEndDate(new Time(Date.from(now.plus(LIFE))));
    body.setSignature(algorithm);
    body.setSubjectPublicKeyInfo(SubjectPublicKeyInfo.getInstance(pair.getPublic().getEncoded()));
    body.setExtensions(extensions.generate());
    TBSCertificate unsigned = body.generateTBSCertificate();

    Signature signer = Signature.getInstance("SHA256withECDSA");
    signer.initSign(pair.getPrivate());
    signer.update(unsigned.getEncoded("DER"));
    byte[] encoded =
        new DERSequence(new ASN1Encodable[] {unsigned, algorithm, new DERBitString(signer.sign())})
            .getEncoded("DER");
    var certificate =
        (X509Certificate)
            CertificateFactory.getInstance("X.509")
                .generateCertificate(new ByteArrayInputStream(encoded));
    return new Credential(pair.getPrivate(), List.of(certificate));
  }

  private static GeneralNames names(Node node) throws IOException {
    Stream<InetAddress> own =
        node.listenAddress().isAnyLocalAddress()
            ? NetworkInterface.networkInterfaces().flatMap(NetworkInterface::inetAddresses)
            : Stream.of(node.listenAddress());
    return new GeneralNames(
        Stream.concat(
                Stream.of(node.name(), "localhost")
                    .map(name -> new GeneralName(GeneralName.dNSName, name)),
                own.map(
                    address ->
                        new GeneralName(
                            GeneralName.iPAddress, new DEROctetString(address.getAddress()))))
            .distinct()
            .toArray(GeneralName[]::new));
  }
}
