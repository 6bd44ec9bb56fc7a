/**
 * One class for each method (RFC 9110 section 9, RFC 4918 section 9). Each takes a {@link
 * cairn.http.method.Call}, whose client has been admitted. A refusal at any step is thrown, and
 * becomes a reply in {@link cairn.http.method.Methods}.
 */
@NullMarked
package cairn.http.method;

import org.jspecify.annotations.NullMarked;
