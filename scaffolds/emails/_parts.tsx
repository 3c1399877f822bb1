// The pieces that `template --props` shows a prop with. Each function's body is copied, with its parameters replaced.
import type { ReactNode } from "react";
import { Button, Heading, Link, Section, Text } from "react-email";
import { Detail, styles } from "./BaseLayout.js";

export const detail = (label: string, value: ReactNode): ReactNode => <Detail label={label}>{value}</Detail>;

export const paragraph = (value: string): ReactNode => <Text style={styles.text}>{value}</Text>;

export const bullet = (value: ReactNode): ReactNode => <Text style={styles.text}>• {value}</Text>;

export const code = (value: string): ReactNode => (
  <Text className="panel" style={styles.code}>
    {value}
  </Text>
);

export const button = (label: string, value: string): ReactNode => (
  <Button href={value} style={styles.button}>
    {label}
  </Button>
);

export const link = (label: string, value: string): ReactNode => (
  <Link href={value} style={styles.link}>
    {label}
  </Link>
);

export const subheading = (value: ReactNode): ReactNode => (
  <Heading as="h2" style={styles.subheading}>
    {value}
  </Heading>
);

export const itemHeading = (value: ReactNode): ReactNode => (
  <Heading as="h3" style={{ ...styles.subheading, margin: "20px 0 0", fontSize: 15 }}>
    {value}
  </Heading>
);

export const details = (children: ReactNode): ReactNode => (
  <Section style={styles.details}>{children}</Section>
);

export const group = (children: ReactNode): ReactNode => <Section>{children}</Section>;

export const yesOrNo = (value: boolean): string => (value ? "Yes" : "No");
