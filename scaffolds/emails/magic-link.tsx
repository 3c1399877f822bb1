import type { ReactElement } from "react";
import { Button, Heading, Text } from "react-email";
import { BaseLayout, brand, LinkFallback, styles } from "./BaseLayout.js";

export interface MagicLinkEmailProps {
  name?: string;
  loginUrl: string;
  /** Ready to read, such as "30 minutes". */
  expiresIn?: string;
  unsubscribeUrl?: string;
}

export const subject = `Sign in to ${brand.name}`;

export default function MagicLinkEmail({
  name,
  loginUrl,
  expiresIn,
  unsubscribeUrl,
}: MagicLinkEmailProps): ReactElement {
  return (
    <BaseLayout
      previewText="Your sign-in link is inside. No password needed."
      unsubscribeUrl={unsubscribeUrl}
    >
      <Heading style={styles.heading}>Sign in to {brand.name}</Heading>
      <Text style={styles.text}>Hi {name || "there"},</Text>
      <Text style={styles.text}>
        Here is the sign-in link you asked for. Anyone who has it can open your account, so don’t forward this
        email.
      </Text>
      <Button href={loginUrl} style={styles.button}>
        Sign in
      </Button>
      {expiresIn && <Text style={styles.text}>This link expires in {expiresIn}.</Text>}
      <Text className="muted" style={styles.note}>
        If you didn’t try to sign in, you can ignore this email.
      </Text>
      <LinkFallback href={loginUrl} />
    </BaseLayout>
  );
}

MagicLinkEmail.PreviewProps = {
  name: "Ada",
  loginUrl: "https://example.com/login?token=sample",
  expiresIn: "15 minutes",
} satisfies MagicLinkEmailProps;
