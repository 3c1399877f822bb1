import type { ReactElement } from "react";
import { Button, Heading, Text } from "react-email";
import { BaseLayout, brand, styles } from "./BaseLayout.js";

export interface NotificationEmailProps {
  name?: string;
  title: string;
  message: string;
  actionUrl?: string;
  actionLabel?: string;
  unsubscribeUrl?: string;
}

export const subject = "{{title}}";

export default function NotificationEmail({
  name,
  title,
  message,
  actionUrl,
  actionLabel,
  unsubscribeUrl,
}: NotificationEmailProps): ReactElement {
  return (
    <BaseLayout previewText={message} unsubscribeUrl={unsubscribeUrl}>
      <Heading style={styles.heading}>{title}</Heading>
      <Text style={styles.text}>Hi {name || "there"},</Text>
      <Text style={styles.text}>{message}</Text>
      {actionUrl && (
        <Button href={actionUrl} style={styles.button}>
          {actionLabel || "View details"}
        </Button>
      )}
      <Text className="muted" style={styles.note}>
        You’re receiving this because of activity in your {brand.name} account.
      </Text>
    </BaseLayout>
  );
}

NotificationEmail.PreviewProps = {
  name: "Ada",
  title: "Your report is ready",
  message: "The monthly report you asked for has finished, and is ready to view or download.",
  actionUrl: "https://example.com/reports/42",
  actionLabel: "View report",
} satisfies NotificationEmailProps;
