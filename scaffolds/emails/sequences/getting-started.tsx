import type { ReactElement } from "react";
import { Button, Heading, Text } from "react-email";
import { BaseLayout, brand, styles } from "../BaseLayout.js";

export interface GettingStartedEmailProps {
  name?: string;
  dashboardUrl?: string;
  unsubscribeUrl?: string;
}

export const subject = `Your first five minutes with ${brand.name}`;

export default function GettingStartedEmail({
  name,
  dashboardUrl,
  unsubscribeUrl,
}: GettingStartedEmailProps): ReactElement {
  return (
    <BaseLayout previewText="The first step is smaller than it looks." unsubscribeUrl={unsubscribeUrl}>
      <Heading style={styles.heading}>Start with one small thing</Heading>
      <Text style={styles.text}>Hi {name || "there"},</Text>
      <Text style={styles.text}>
        Think back to what brought you to {brand.name}, and try just that. There is no need to set everything
        up first.
      </Text>
      {dashboardUrl && (
        <Button href={dashboardUrl} style={styles.button}>
          Take the first step
        </Button>
      )}
      <Text style={styles.text}>
        Not sure where to begin? Reply with what you’d like to do, and we’ll point the way.
      </Text>
      <Text style={styles.text}>The {brand.name} team</Text>
    </BaseLayout>
  );
}

GettingStartedEmail.PreviewProps = {
  name: "Ada",
  dashboardUrl: "https://example.com/dashboard",
} satisfies GettingStartedEmailProps;
