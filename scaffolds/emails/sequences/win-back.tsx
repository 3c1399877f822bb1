import type { ReactElement } from "react";
import { Button, Heading, Text } from "react-email";
import { BaseLayout, brand, styles } from "../BaseLayout.js";

export interface WinBackEmailProps {
  name?: string;
  dashboardUrl?: string;
  unsubscribeUrl?: string;
}

export const subject = `Pick up where you left off in ${brand.name}`;

export default function WinBackEmail({
  name,
  dashboardUrl,
  unsubscribeUrl,
}: WinBackEmailProps): ReactElement {
  return (
    <BaseLayout previewText="Your account is ready when you are." unsubscribeUrl={unsubscribeUrl}>
      <Heading style={styles.heading}>It’s been a while</Heading>
      <Text style={styles.text}>Hi {name || "there"},</Text>
      <Text style={styles.text}>
        We haven’t seen you in {brand.name} lately. Your account is still here, and getting back in takes only
        a moment.
      </Text>
      {dashboardUrl && (
        <Button href={dashboardUrl} style={styles.button}>
          Open {brand.name}
        </Button>
      )}
      <Text style={styles.text}>If you’d like a hand getting going again, reply to this email.</Text>
      <Text style={styles.text}>The {brand.name} team</Text>
    </BaseLayout>
  );
}

WinBackEmail.PreviewProps = {
  name: "Ada",
  dashboardUrl: "https://example.com/dashboard",
} satisfies WinBackEmailProps;
