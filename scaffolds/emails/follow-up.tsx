import type { ReactElement } from "react";
import { Button, Heading, Text } from "react-email";
import { BaseLayout, brand, styles } from "./BaseLayout.js";

export interface FollowUpEmailProps {
  name?: string;
  dashboardUrl?: string;
  unsubscribeUrl?: string;
}

export const subject = `How is it going with ${brand.name}?`;

export default function FollowUpEmail({
  name,
  dashboardUrl,
  unsubscribeUrl,
}: FollowUpEmailProps): ReactElement {
  return (
    <BaseLayout previewText="Tell us what’s working, and what isn’t." unsubscribeUrl={unsubscribeUrl}>
      <Heading style={styles.heading}>How is it going?</Heading>
      <Text style={styles.text}>Hi {name || "there"},</Text>
      <Text style={styles.text}>
        You’ve had a little time with {brand.name} now, and we’d like to hear how you’re finding it.
      </Text>
      <Text style={styles.text}>
        Is anything confusing, missing or in your way? Reply to this email and tell us. One line is plenty.
      </Text>
      {dashboardUrl && (
        <Button href={dashboardUrl} style={styles.button}>
          Pick up where you left off
        </Button>
      )}
      <Text style={styles.text}>The {brand.name} team</Text>
    </BaseLayout>
  );
}

FollowUpEmail.PreviewProps = {
  name: "Ada",
  dashboardUrl: "https://example.com/dashboard",
} satisfies FollowUpEmailProps;
