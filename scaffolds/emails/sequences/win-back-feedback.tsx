import type { ReactElement } from "react";
import { Heading, Text } from "react-email";
import { BaseLayout, brand, styles } from "../BaseLayout.js";

export interface WinBackFeedbackEmailProps {
  name?: string;
  unsubscribeUrl?: string;
}

export const subject = `What could ${brand.name} have done better?`;

export default function WinBackFeedbackEmail({
  name,
  unsubscribeUrl,
}: WinBackFeedbackEmailProps): ReactElement {
  return (
    <BaseLayout previewText="One question, and one line is plenty." unsubscribeUrl={unsubscribeUrl}>
      <Heading style={styles.heading}>One question for you</Heading>
      <Text style={styles.text}>Hi {name || "there"},</Text>
      <Text style={styles.text}>
        What made you stop using {brand.name}? Perhaps something was missing, or too hard, or you simply
        didn’t need it any more.
      </Text>
      <Text style={styles.text}>
        Reply to this email with a line or two. Whatever the reason, it helps us improve.
      </Text>
      <Text style={styles.text}>Thank you for giving us a try.</Text>
      <Text style={styles.text}>The {brand.name} team</Text>
    </BaseLayout>
  );
}

WinBackFeedbackEmail.PreviewProps = {
  name: "Ada",
} satisfies WinBackFeedbackEmailProps;
