package cairn.http.dav;

import static jakarta.servlet.http.HttpServletResponse.SC_BAD_REQUEST;
import static jakarta.servlet.http.HttpServletResponse.SC_REQUEST_ENTITY_TOO_LARGE;

import cairn.http.resource.Refusal;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import javax.xml.XMLConstants;
import javax.xml.namespace.QName;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Attr;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.NamedNodeMap;
import org.w3c.dom.Text;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;

/** Reads XML from clients within limits, and writes any text or element safely. */
public final class Xml {
  public static final String DAV = "DAV:";
  public static final String PROLOG = "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n";
  public static final int MAX_BYTES = 64 << 10;

  private static final int MAX_DEPTH = 32;
  private static final DocumentBuilderFactory PARSERS = parsers();

  private Xml() {}

  /** The top element of a document, which must be the one of WebDAV's that is named. */
  public static Element parse(byte[] bytes, String top) {
    try {
      DocumentBuilder parser;
      synchronized (PARSERS) {
        parser = PARSERS.newDocumentBuilder();
      }
      parser.setErrorHandler(new DefaultHandler());
      Document document = parser.parse(new ByteArrayInputStream(bytes));
      // Version 1.1 can hold characters that no reply could.
      if (!document.getXmlVersion().equals("1.0") || !is(document.getDocumentElement(), top)) {
        throw new Refusal(SC_BAD_REQUEST, "the body is not a " + top + " in XML 1.0");
      }
      return document.getDocumentElement();
    } catch (SAXException | IOException malformed) {
      throw new Refusal(
          SC_BAD_REQUEST,
          "the body is not well-formed XML, has a DTD, or has over " + MAX_DEPTH + " levels");
    } catch (ParserConfigurationException impossible) {
      throw new IllegalStateException(impossible);
    }
  }

  /** Whether an element is one of WebDAV's own. */
  public static boolean is(Element element, String name) {
    return nameOf(element).equals(new QName(DAV, name));
  }

  public static QName nameOf(Element element) {
    return new QName(element.getNamespaceURI(), element.getLocalName());
  }

  public static List<Element> children(Element parent) {
    List<Element> children = new ArrayList<>();
    for (org.w3c.dom.Node node = parent.getFirstChild();
        node != null;
        node = node.getNextSibling()) {
      if (node instanceof Element element) {
        children.add(element);
      }
    }
    return children;
  }

  public static Optional<Element> child(Element parent, String name) {
    return children(parent).stream().filter(element -> is(element, name)).findFirst();
  }

  /** An element with no content, which means the same anywhere. */
  public static String empty(QName name) {
    return "<" + name.getLocalPart() + " xmlns=\"" + escape(name.getNamespaceURI()) + "\"/>";
  }

  /**
   * An element with its attributes and content, which means the same anywhere.
   *
   * @throws Refusal if that takes more than so many characters
   */
  public static String format(Element element, int maxCharacters) {
    var out = new StringBuilder();
    append(out, element, null, maxCharacters);
    return out.toString();
  }

  /** Text for an element or a quoted attribute, of XML or HTML. */
  public static String escape(String text) {
    var out = new StringBuilder();
    for (char each : text.toCharArray()) {
      if ("<>&\"'\t\n\r".indexOf(each) >= 0) {
        out.append("&#").append((int) each).append(';');
      } else {
        out.append(each < ' ' ? '\uFFFD' : each);
      }
    }
    return out.toString();
  }

  private static void append(
      StringBuilder out, Element element, @Nullable String outer, int maxCharacters) {
    String space = nameOf(element).getNamespaceURI();
    if (space.equals(XMLConstants.XML_NS_URI)) {
      throw new Refusal(SC_BAD_REQUEST, "no element has the prefix xml");
    }
    out.append('<').append(element.getLocalName());
    if (!space.equals(outer)) {
      out.append(" xmlns=\"").append(escape(space)).append('"');
    }
    NamedNodeMap attributes = element.getAttributes();
    for (int index = 0; index < attributes.getLength() && out.length() <= maxCharacters; index++) {
      appendAttribute(out, (Attr) attributes.item(index), "a" + index);
    }
    out.append('>');
    for (org.w3c.dom.Node node = element.getFirstChild();
        node != null;
        node = node.getNextSibling()) {
      if (node instanceof Element child) {
        append(out, child, space, maxCharacters);
      } else if (node instanceof Text text) {
        out.append(escape(text.getData()));
      }
    }
    if (out.append("</").append(element.getLocalName()).append('>').length() > maxCharacters) {
      throw new Refusal(
          SC_REQUEST_ENTITY_TOO_LARGE, "an element has more than " + maxCharacters + " characters");
    }
  }

  private static void appendAttribute(StringBuilder out, Attr attribute, String prefix) {
    String space = attribute.getNamespaceURI();
    if (XMLConstants.XMLNS_ATTRIBUTE_NS_URI.equals(space)) {
      return;
    }
    out.append(' ');
    if (XMLConstants.XML_NS_URI.equals(space)) {
      out.append("xml:");
    } else if (space != null) {
      out.append("xmlns:")
          .append(prefix)
          .append("=\"")
          .append(escape(space))
          .append("\" ")
          .append(prefix)
          .append(':');
    }
    out.append(attribute.getLocalName())
        .append("=\"")
        .append(escape(attribute.getValue()))
        .append('"');
  }

  private static DocumentBuilderFactory parsers() {
    DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultNSInstance();
    try {
      factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
      factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
    } catch (ParserConfigurationException missing) {
      throw new IllegalStateException("the JDK's parser has these features", missing);
    }
    factory.setAttribute("jdk.xml.maxElementDepth", MAX_DEPTH);
    return factory;
  }
}
