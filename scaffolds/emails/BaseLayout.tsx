import type { CSSProperties, ReactElement, ReactNode } from "react";
import { Body, Column, Container, Head, Html, Img, Link, Preview, Row, Section, Text } from "react-email";

export const brand = {
  name: "Acme",
  /** Buttons put white text on this, so keep it dark. */
  color: "#4f46e5",
  /** The https address of a PNG, shown 32 px high in place of the name. */
  logo: "",
};

const ink = "#18181b";
const body = "#3f3f46";
const muted = "#62626b";
const line = "1px solid #e4e4e7";
const fontFamily = "-apple-system, BlinkMacSystemFont, 'Segoe UI', Roboto, Helvetica, Arial, sans-serif";

/** In dark mode, `note` needs the class `muted`, and `code` needs `panel`. */
export const styles = {
  heading: { margin: "0 0 20px", fontSize: 24, lineHeight: "32px", fontWeight: 700, color: ink },
  subheading: { margin: "28px 0 8px", fontSize: 17, lineHeight: "24px", fontWeight: 600, color: ink },
  text: { margin: "0 0 16px", fontSize: 16, lineHeight: "26px", color: body },
  note: { margin: "0 0 16px", fontSize: 14, lineHeight: "22px", color: muted },
  link: { color: brand.color, textDecoration: "underline" },
  button: {
    margin: "8px 0 24px",
    padding: "14px 24px",
    borderRadius: 8,
    backgroundColor: brand.color,
    color: "#ffffff",
    fontSize: 16,
    fontWeight: 600,
  },
  code: {
    margin: "8px 0 24px",
    padding: "20px 12px",
    borderRadius: 8,
    backgroundColor: "#f4f4f5",
    color: ink,
    fontFamily: "Menlo, Consolas, monospace",
    fontSize: 30,
    lineHeight: "36px",
    fontWeight: 700,
    letterSpacing: 4,
    textAlign: "center",
  },
  details: { margin: "0 0 24px" },
} satisfies Record<string, CSSProperties>;

const frame = {
  page: { backgroundColor: "#f4f4f5", fontFamily },
  container: { width: "100%", maxWidth: 600 },
  name: { margin: 0, fontSize: 20, lineHeight: "32px", fontWeight: 700, color: ink },
  card: { padding: "40px 40px 24px", border: line, borderRadius: 12, backgroundColor: "#ffffff" },
  footer: { margin: 0, fontSize: 13, lineHeight: "20px", color: muted, textAlign: "center" },
  cell: { padding: "12px 0", borderBottom: line, fontSize: 15, lineHeight: "22px", verticalAlign: "top" },
} satisfies Record<string, CSSProperties>;

// Inline styles can't hold media queries. A client that drops these shows the light desktop design.
const css = `
.page { background-color: #f4f4f5; }
@media (max-width: 480px) {
  .card { padding: 28px 20px 12px !important; }
}
@media (prefers-color-scheme: dark) {
  .page { background-color: #09090b !important; }
  .page .card { background-color: #18181b !important; }
  .page .panel { background-color: #27272a !important; }
  .page td { border-color: #34343a !important; }
  .page p, .page li { color: #e4e4e7 !important; }
  .page h1, .page h2, .page h3, .page p a, .page .value, .page .value a { color: #fafafa !important; }
  .page .muted, .page .muted a { color: #a1a1aa !important; }
}`;

export interface BaseLayoutProps {
  /** What an inbox shows after the subject. */
  previewText?: string | undefined;
  /** Marketing mail receives this as a prop. Pass it on, and the footer shows the link. */
  unsubscribeUrl?: string | undefined;
  lang?: string;
  children?: ReactNode;
}

export function BaseLayout({
  previewText,
  unsubscribeUrl,
  lang = "en",
  children,
}: BaseLayoutProps): ReactElement {
  return (
    <Html lang={lang}>
      <Head>
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta name="color-scheme" content="light dark" />
        <style>{css}</style>
      </Head>
      <Body lang={lang} className="page" style={{ margin: 0 }}>
        {previewText && <Preview>{previewText}</Preview>}
        <Row className="page" style={frame.page}>
          <Column style={{ padding: "32px 12px", wordBreak: "break-word" }}>
            <Container width={600} style={frame.container}>
              <Section style={{ marginBottom: 20 }}>
                {brand.logo ? (
                  <Img src={brand.logo} alt={brand.name} height={32} />
                ) : (
                  <Text style={frame.name}>{brand.name}</Text>
                )}
              </Section>
              <Row>
                <Column className="card" style={frame.card}>
                  {children}
                </Column>
              </Row>
              <Section style={{ marginTop: 24 }}>
                <Text className="muted" style={frame.footer}>
                  Sent by {brand.name}
                </Text>
                {unsubscribeUrl && (
                  <Text className="muted" style={frame.footer}>
                    <Link href={unsubscribeUrl} style={{ ...styles.link, color: muted }}>
                      Unsubscribe
                    </Link>
                  </Text>
                )}
              </Section>
            </Container>
          </Column>
        </Row>
      </Body>
    </Html>
  );
}

export interface DetailProps {
  label: ReactNode;
  /** For a total. */
  strong?: boolean;
  children: ReactNode;
}

/** A label and its value, side by side. The text part reads "label: value". */
export function Detail({ label, strong = false, children }: DetailProps): ReactElement {
  const cell = { ...frame.cell, fontWeight: strong ? 700 : 400 };
  return (
    <Row data-text="row">
      <Column
        data-text="label"
        className={strong ? "value" : "muted"}
        style={{ ...cell, width: "50%", paddingRight: 16, color: strong ? ink : muted }}
      >
        {label}
      </Column>
      <Column data-text="value" className="value" align="right" style={{ ...cell, color: ink }}>
        {children}
      </Column>
    </Row>
  );
}

/** Spells out a button's address, for clients that block it. The text part has the address already. */
export function LinkFallback({ href }: { href: string }): ReactElement {
  return (
    <Text className="muted" style={styles.note} data-skip-in-text="true">
      If the button doesn’t work, paste this link into your browser:
      <br />
      <Link href={href} style={{ ...styles.link, wordBreak: "break-all" }}>
        {href}
      </Link>
    </Text>
  );
}
