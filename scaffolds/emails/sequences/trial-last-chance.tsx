import type { ReactElement } from "react";
import { Button, Heading, Text } from "react-email";
import { BaseLayout, brand, styles } from "../BaseLayout.js";

export interface TrialLastChanceEmailProps {
  name?: string;
  /** Ready to read, such as "March 21". */
  endDate?: string;
  upgradeUrl: string;
  unsubscribeUrl?: string;
}

export const subject = `Your ${brand.name} trial is almost over`;

export default function TrialLastChanceEmail({
  name,
  endDate,
  upgradeUrl,
  unsubscribeUrl,
}: TrialLastChanceEmailProps): ReactElement {
  return (
    <BaseLayout
      previewText="This is our last reminder. Choosing a plan takes a minute."
      unsubscribeUrl={unsubscribeUrl}
    >
      <Heading style={styles.heading}>Keep what you’ve started</Heading>
      <Text style={styles.text}>Hi {name || "there"},</Text>
      <Text style={styles.text}>
        Your {brand.name} trial {endDate ? `ends on ${endDate}` : "is almost over"}, and this is our last
        reminder. Choose a plan, and you’ll carry on right where you are.
      </Text>
      <Button href={upgradeUrl} style={styles.button}>
        Choose a plan
      </Button>
      <Text className="muted" style={styles.note}>
        If {brand.name} wasn’t the right fit, we’d like to know why. Reply to this email and tell us.
      </Text>
    </BaseLayout>
  );
}

TrialLastChanceEmail.PreviewProps = {
  name: "Ada",
  endDate: "March 21",
  upgradeUrl: "https://example.com/billing",
} satisfies TrialLastChanceEmailProps;
