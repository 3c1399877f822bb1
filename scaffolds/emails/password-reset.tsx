import type { ReactElement } from "react";
import { Button, Heading, Text } from "react-email";
import { BaseLayout, brand, LinkFallback, styles } from "./BaseLayout.js";

export interface PasswordResetEmailProps {
  name?: string;
  resetUrl: string;
  /** Ready to read, such as "30 minutes". */
  expiresIn?: string;
  unsubscribeUrl?: string;
}

export const subject = `Reset your ${brand.name} password`;

export default function PasswordResetEmail({
  name,
  resetUrl,
  expiresIn,
  unsubscribeUrl,
}: PasswordResetEmailProps): ReactElement {
  return (
    <BaseLayout
      previewText="Choose a new password to get back into your account."
      unsubscribeUrl={unsubscribeUrl}
    >
      <Heading style={styles.heading}>Reset your password</Heading>
      <Text style={styles.text}>Hi {name || "there"},</Text>
      <Text style={styles.text}>
        We received a request to reset the password for your {brand.name} account.
      </Text>
      <Button href={resetUrl} style={styles.button}>
        Choose a new password
      </Button>
      {expiresIn && <Text style={styles.text}>This link expires in {expiresIn}.</Text>}
      <Text className="muted" style={styles.note}>
        If you didn’t ask for this, you can ignore this email. Your password stays the same.
      </Text>
      <LinkFallback href={resetUrl} />
    </BaseLayout>
  );
}

PasswordResetEmail.PreviewProps = {
  name: "Ada",
  resetUrl: "https://example.com/reset?token=sample",
  expiresIn: "1 hour",
} satisfies PasswordResetEmailProps;
