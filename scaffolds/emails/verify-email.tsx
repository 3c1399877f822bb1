import type { ReactElement } from "react";
import { Button, Heading, Text } from "react-email";
import { BaseLayout, brand, LinkFallback, styles } from "./BaseLayout.js";

export interface VerifyEmailProps {
  name?: string;
  verifyUrl: string;
  /** Ready to read, such as "30 minutes". */
  expiresIn?: string;
  unsubscribeUrl?: string;
}

export const subject = "Confirm your email address";

export default function VerifyEmail({
  name,
  verifyUrl,
  expiresIn,
  unsubscribeUrl,
}: VerifyEmailProps): ReactElement {
  return (
    <BaseLayout
      previewText="One step left to finish setting up your account."
      unsubscribeUrl={unsubscribeUrl}
    >
      <Heading style={styles.heading}>Confirm your email address</Heading>
      <Text style={styles.text}>Hi {name || "there"},</Text>
      <Text style={styles.text}>
        Please confirm that this is your address, so that we can finish setting up your {brand.name} account.
      </Text>
      <Button href={verifyUrl} style={styles.button}>
        Confirm email address
      </Button>
      {expiresIn && <Text style={styles.text}>This link expires in {expiresIn}.</Text>}
      <Text className="muted" style={styles.note}>
        If you didn’t create an account, you can ignore this email.
      </Text>
      <LinkFallback href={verifyUrl} />
    </BaseLayout>
  );
}

VerifyEmail.PreviewProps = {
  name: "Ada",
  verifyUrl: "https://example.com/verify?token=sample",
  expiresIn: "24 hours",
} satisfies VerifyEmailProps;
