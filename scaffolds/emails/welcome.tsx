import type { ReactElement } from "react";
import { Button, Heading, Text } from "react-email";
import { BaseLayout, brand, styles } from "./BaseLayout.js";

export interface WelcomeEmailProps {
  name?: string;
  dashboardUrl?: string;
  unsubscribeUrl?: string;
}

export const subject = `Welcome to ${brand.name}`;

export default function WelcomeEmail({
  name,
  dashboardUrl,
  unsubscribeUrl,
}: WelcomeEmailProps): ReactElement {
  return (
    <BaseLayout
      previewText="Your account is ready. Here is how to get started."
      unsubscribeUrl={unsubscribeUrl}
    >
      <Heading style={styles.heading}>Welcome to {brand.name}</Heading>
      <Text style={styles.text}>Hi {name || "there"},</Text>
      <Text style={styles.text}>
        Thanks for signing up. Your account is ready, and we’re glad you’re here.
      </Text>
      <Text style={styles.text}>
        The best way to get to know {brand.name} is to try it on something real. Start small: a few minutes is
        enough to find your way around.
      </Text>
      {dashboardUrl && (
        <Button href={dashboardUrl} style={styles.button}>
          Get started
        </Button>
      )}
      <Text style={styles.text}>If you have a question, reply to this email and we’ll help.</Text>
      <Text style={styles.text}>The {brand.name} team</Text>
    </BaseLayout>
  );
}

WelcomeEmail.PreviewProps = {
  name: "Ada",
  dashboardUrl: "https://example.com/dashboard",
} satisfies WelcomeEmailProps;
